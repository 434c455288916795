"""Every admissible pattern of a small size."""

from dataclasses import dataclass
from functools import cache
from itertools import permutations, product

from birat.errors import InputError
from birat.limits import MAX_CENSUS_Q
from birat.maps.admissibility import is_singular, split_by_cube
from birat.maps.custom import CustomPattern, identify
from birat.maps.families import Family
from birat.maps.pattern import Pattern, renumber


@dataclass(frozen=True)
class PatternClass:
    """The patterns that differ only by relabelling rows and columns together."""

    subject: Family | CustomPattern
    orbit_size: int

    def to_json(self) -> dict[str, object]:
        return {
            "label": self.subject.label,
            "q": self.subject.q,
            "rows": self.subject.pattern.text(),
            "classes": self.subject.size,
            "orbit_size": self.orbit_size,
        }


def _closed_patterns(q: int) -> list[set[Pattern]]:
    """The orbits of patterns closed under x ↦ x³, singular ones included.

    A closed pattern is the common refinement of the closures of its classes, each taken as a
    two-colouring. So it is enough to close those, and then to refine by one of them at a time.
    """

    @cache
    def close(pattern: Pattern) -> Pattern:
        finer = split_by_cube(pattern)
        return pattern if finer == pattern else close(finer)

    generators = {close(Pattern((0, *rest))) for rest in product((0, 1), repeat=q * q - 1)}
    found: list[set[Pattern]] = []
    seen: set[Pattern] = set()
    waiting = list(generators)
    while waiting:
        pattern = waiting.pop()
        if pattern not in seen:
            found.append({pattern.relabelled(order) for order in permutations(range(q))})
            seen |= found[-1]
            waiting.extend(
                close(Pattern(renumber(zip(pattern.cells, other.cells, strict=True))))
                for other in generators
            )
    return found


@cache
def census(q: int) -> tuple[PatternClass, ...]:
    """The admissible q×q patterns, one for each class, the coarsest first.

    >>> [entry.orbit_size for entry in census(2)]
    [1, 1, 1, 1]
    """
    if q < 2:
        raise InputError(f"q must be at least 2, not {q}")
    if q > MAX_CENSUS_Q:
        raise InputError(
            f"the census stops at q = {MAX_CENSUS_Q}: it closes every two-colouring of the cells, "
            f"and q = {q} has 2^{q * q - 1} of them"
        )
    classes = [
        PatternClass(identify(member), len(orbit))
        for orbit in _closed_patterns(q)
        if not is_singular(member := next(iter(orbit)))
    ]
    return tuple(sorted(classes, key=lambda c: (c.subject.size, c.subject.pattern.cells)))
