"""The writes to a catalogue, each of which keeps its verdicts current."""
