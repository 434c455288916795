"""Work that spans records and verdicts: storing, exchanging and verifying."""
