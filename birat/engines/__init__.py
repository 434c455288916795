"""From a map to its degrees or heights, one term at a time."""
