"""Labels as people type them."""

import re

from birat.errors import InputError, quoted
from birat.matrix_patterns.families import Family, family_code


def parse_label(text: str) -> str:
    """The standard spelling of a label, or an error that says why it is not one.

    >>> parse_label("cs 7")
    'CS.7'
    """
    text = text.strip()
    if match := re.fullmatch(r"([PpMm][0-9]{1,2})\.([0-9a-fA-F]{12})", text):
        return f"{match[1].upper()}.{match[2].lower()}"
    if match := re.fullmatch(r"([A-Za-z][A-Za-z_ -]*?)[. ]?(-?[0-9]{1,9})", text):
        return Family(family_code(match[1]), int(match[2])).label
    raise InputError(
        f"{quoted(text)} is not a label like CS.7 or P4.3ae0b17f98f5; a search also finds names"
    )


def family_of(label: str) -> Family | None:
    """The family that a standard label names, if it names one."""
    code, _, q = label.partition(".")
    return Family(code, int(q)) if code.isalpha() else None
