"""Admissible patterns outside the four families."""

from dataclasses import dataclass

from birat.errors import InputError
from birat.limits import MAX_PATTERN_Q
from birat.matrix_patterns.admissibility import closure, require_admissible, require_invertible
from birat.matrix_patterns.alternating_form import alternating_form
from birat.matrix_patterns.canonical import canonical_form
from birat.matrix_patterns.families import FAMILY_NAMES, Family
from birat.matrix_patterns.pattern import Pattern
from birat.util.digest import digest


@dataclass(frozen=True)
class CustomPattern:
    """K on an admissible pattern, held in canonical form."""

    pattern: Pattern

    @property
    def q(self) -> int:
        return self.pattern.q

    @property
    def size(self) -> int:
        return self.pattern.size

    @property
    def label(self) -> str:
        return f"P{self.q}.{digest(','.join(map(str, self.pattern.cells)))}"


def identify(pattern: Pattern, *, refine: bool = False) -> Family | CustomPattern:
    """The family that an admissible pattern is a relabelling of, or else its canonical form.

    >>> identify(Pattern.from_rows(["xyy", "yxy", "yyx"])).label
    'CS.3'
    """
    if not 2 <= pattern.q <= MAX_PATTERN_Q:
        raise InputError(f"a pattern needs 2 to {MAX_PATTERN_Q} rows, not {pattern.q}")
    if refine:
        require_invertible(pattern)
        pattern = closure(pattern)
    require_admissible(pattern)
    families = [Family(code, pattern.q) for code in FAMILY_NAMES]
    candidates = [family for family in families if family.size == pattern.size]
    for family in candidates:
        if family.pattern == pattern:
            return family
    form = alternating_form(pattern) or canonical_form(pattern)
    for family in candidates:
        # Every relabelling keeps G and S as they are, so the test above has settled them.
        if family.is_cyclic and canonical_form(family.pattern) == form:
            return family
    return CustomPattern(form)
