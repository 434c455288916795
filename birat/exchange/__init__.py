"""Export a catalogue, and import another."""
