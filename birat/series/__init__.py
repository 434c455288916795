"""From degrees to f(u) and λ."""
