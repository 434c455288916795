"""From the text of a map or a recurrence, or from SymPy objects, to a map."""
