"""The singular orbits of any record, and the linear system that they give."""
