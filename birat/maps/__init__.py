"""What is iterated: patterns, their census, and maps given by formulas."""
