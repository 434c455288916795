"""Check a catalogue: its file, its runs, its certificates and all that is derived."""
