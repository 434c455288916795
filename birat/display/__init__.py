"""Formulas and records as text, LaTeX, MathML and code."""
