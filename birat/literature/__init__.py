"""The atlas of published maps, and the values that the literature prints."""
