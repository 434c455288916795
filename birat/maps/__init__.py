"""A rational map given by formulas: its canonical form and its Jacobian."""
