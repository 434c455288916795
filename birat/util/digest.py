"""The hash in a label."""

import hashlib


def digest(canonical_text: str) -> str:
    """The part of a label that stands for a canonical form. It must never change."""
    return hashlib.sha256(canonical_text.encode()).hexdigest()[:12]
