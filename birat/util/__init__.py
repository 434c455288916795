"""Text, integers and ranges, with no mathematics of maps."""
