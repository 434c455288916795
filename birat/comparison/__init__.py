"""Compare the values that the literature prints with those of a record."""
