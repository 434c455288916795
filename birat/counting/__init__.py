"""From the orders of vanishing along singular orbits to the degrees and f(u)."""
