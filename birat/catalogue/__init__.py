"""The SQLite catalogue: schema, runs and versioned records."""
