"""From a file, a pasted table or a Python list to a pattern or a sequence."""
