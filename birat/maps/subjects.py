"""The three kinds of map that have records, their labels, and their stored definitions."""

import re
from typing import Any

from birat.errors import InputError, quoted
from birat.integers import decimal, integer
from birat.maps.custom import CustomPattern, identify
from birat.maps.families import Family, family_code
from birat.maps.formula_map import FormulaMap, map_from_monomials
from birat.maps.pattern import Pattern

Subject = Family | CustomPattern | FormulaMap
CUSTOM = "custom"


def pattern_code(subject: Subject) -> str | None:
    """G, S, C or CS; ``custom`` for any other pattern; None for a map given by formulas."""
    if isinstance(subject, Family):
        return subject.code
    return CUSTOM if isinstance(subject, CustomPattern) else None


def to_definition(subject: Subject) -> dict[str, Any]:
    if isinstance(subject, Family):
        return {"family": subject.code, "q": subject.q}
    if isinstance(subject, CustomPattern):
        return {"rows": [list(row) for row in subject.pattern.rows]}
    return {"polynomials": [[[list(e), decimal(c)] for e, c in p] for p in subject.polynomials]}


def from_definition(definition: dict[str, Any], *, trusted: bool = True) -> Subject:
    """Rebuild a subject. An untrusted one is checked and brought to canonical form again."""
    if "family" in definition:
        return Family(family_code(definition["family"]), int(definition["q"]))
    if "rows" in definition:
        if any(len(row) != len(definition["rows"]) for row in definition["rows"]):
            raise InputError("a stored pattern is not square")
        pattern = Pattern.from_rows(definition["rows"])
        return CustomPattern(pattern) if trusted else identify(pattern)
    polynomials = tuple(
        tuple((tuple(e), integer(c)) for e, c in p) for p in definition["polynomials"]
    )
    return FormulaMap(polynomials) if trusted else map_from_monomials(polynomials)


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
