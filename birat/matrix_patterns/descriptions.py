"""What kind of pattern this is, and which collections hold it, under any relabelling."""

from collections.abc import Iterator
from functools import lru_cache
from operator import add

from birat.limits import MAX_CENSUS_Q, MAX_CYCLIC_Q
from birat.matrix_patterns.custom import CustomPattern
from birat.matrix_patterns.families import Family
from birat.matrix_patterns.groups import named_group
from birat.matrix_patterns.pattern import Pattern
from birat.matrix_patterns.symmetries import has_full_cycle

DESCRIPTIONS = (
    "symmetric",
    "cyclic",
    "commutative",
    "association scheme",
    "abelian group",
    "non-abelian group",
)
PATTERN_COLLECTIONS = ("families", "census", "cyclic", "groups")


def _paths(pattern: Pattern, *, backwards: bool = False) -> Iterator[list[int]]:
    """For each cell (i, j), the pairs of classes along the paths i → k → j, coded and sorted."""
    first, second = (1, pattern.size) if backwards else (pattern.size, 1)
    columns = [[second * n for n in column] for column in zip(*pattern.rows, strict=True)]
    for row in ([first * n for n in row] for row in pattern.rows):
        for column in columns:
            yield sorted(map(add, row, column))


def _is_commutative(pattern: Pattern) -> bool:
    return all(map(list.__eq__, _paths(pattern), _paths(pattern, backwards=True)))


def _is_scheme(pattern: Pattern) -> bool:
    """The diagonal is a class, transposes of classes are classes, and products stay in the span."""
    q, cells = pattern.q, pattern.cells
    if cells.count(0) != q or any(cells[:: q + 1]):
        return False
    transposed = (number for column in zip(*pattern.rows, strict=True) for number in column)
    if len(set(zip(cells, transposed, strict=True))) != pattern.size:
        return False
    seen: dict[int, list[int]] = {}
    return all(seen.setdefault(n, p) == p for n, p in zip(cells, _paths(pattern), strict=True))


@lru_cache(maxsize=2048)
def describe(subject: Family | CustomPattern) -> tuple[str, ...]:
    """The descriptions that apply, in the order of DESCRIPTIONS.

    >>> describe(Family("CS", 7))
    ('symmetric', 'cyclic', 'commutative', 'association scheme')
    """
    if isinstance(subject, Family):
        symmetric = subject.class_of(0, 1) == subject.class_of(1, 0)
        cyclic = commutative = scheme = subject.is_cyclic
    else:
        pattern = subject.pattern
        symmetric = pattern.rows == tuple(zip(*pattern.rows, strict=True))
        commutative, scheme = _is_commutative(pattern), _is_scheme(pattern)
        cyclic = commutative and has_full_cycle(pattern)
    # In a scheme with q classes each is a permutation matrix, and together they are a group.
    group = scheme and subject.size == subject.q
    holds = symmetric, cyclic, commutative, scheme, group and commutative, group and not commutative
    return tuple(word for word, true in zip(DESCRIPTIONS, holds, strict=True) if true)


@lru_cache(maxsize=2048)
def group_name(subject: Family | CustomPattern) -> str | None:
    """The standard name of the group whose pattern this is, if there is one and it has a name.

    >>> group_name(Family("C", 7)), group_name(Family("CS", 7))
    ('Z7', None)
    """
    if subject.size != subject.q or "association scheme" not in describe(subject):
        return None
    if isinstance(subject, Family):
        return f"Z{subject.q}"
    # The first row numbers the classes as it does the columns, so row g holds g⁻¹h.
    rows = subject.pattern.rows
    group = named_group(tuple(rows[row[0]] for row in rows))
    return group.name if group else None


def pattern_collections(subject: Family | CustomPattern) -> tuple[str, ...]:
    """The collections that hold it, in the order of PATTERN_COLLECTIONS.

    >>> pattern_collections(Family("C", 7))
    ('families', 'cyclic', 'groups')
    """
    # The other collections know this pattern as C.2.
    if subject == Family("CS", 2):
        return ("families",)
    holds = (
        isinstance(subject, Family),
        subject.q <= MAX_CENSUS_Q,
        subject.q <= MAX_CYCLIC_Q and "cyclic" in describe(subject),
        group_name(subject) is not None,
    )
    return tuple(name for name, true in zip(PATTERN_COLLECTIONS, holds, strict=True) if true)
