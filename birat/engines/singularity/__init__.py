"""Exact degrees from the orbits of germs at the singular hypersurfaces."""
