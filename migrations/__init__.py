"""The Alembic migrations that make and upgrade a catalogue."""
