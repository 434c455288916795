"""Patterns of matrices: their canonical forms, labels, families, census and groups."""
