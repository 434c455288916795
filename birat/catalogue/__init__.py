"""The SQLite catalogue: schema, runs and versioned records."""

# "bira", in the header of every catalogue file.
APPLICATION_ID = 0x62697261
