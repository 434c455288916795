"""Every admissible pattern of a small size.

Few sets of cells can be a class. The space V of an admissible pattern holds xyx for all its x and
y, as the derivative of the inverse shows. It also holds the matrix E of ones and the 0-1 matrix A
of each class, hence AEA and AEE + EEA. Their entries are rᵢcⱼ and q(rᵢ + cⱼ), where r and c are
the row and column sums of A. Both are constant on A, so the unordered pair {rᵢ, cⱼ} is the same
at every cell of A. ``closed_partitions`` finds every closed pattern with such classes, and the
admissible ones are those that are not singular.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import combinations_with_replacement, permutations, product
from operator import itemgetter

from birat.errors import InputError
from birat.limits import MAX_CENSUS_Q
from birat.matrix_patterns.admissibility import is_singular, split_by_cube
from birat.matrix_patterns.closed_partitions import Cells, OnProgress, closed_partitions
from birat.matrix_patterns.custom import CustomPattern, identify
from birat.matrix_patterns.families import Family
from birat.matrix_patterns.pattern import Pattern, renumber
from birat.util.shown import Shown


@dataclass(frozen=True, repr=False)
class PatternClass(Shown):
    """The patterns that differ only by relabelling rows and columns together.

    ``orbit_size`` counts those that the enumeration holds: all of them in the census, and those
    whose entries depend on j − i among the cyclic patterns.
    """

    subject: Family | CustomPattern
    orbit_size: int

    @property
    def label(self) -> str:
        return self.subject.label

    @property
    def q(self) -> int:
        return self.subject.q

    @property
    def rows(self) -> str:
        return self.subject.pattern.text()

    @property
    def classes(self) -> int:
        return self.subject.size

    def __repr__(self) -> str:
        return f"<PatternClass {self.label}: classes={self.classes}, orbit_size={self.orbit_size}>"

    def to_json(self) -> dict[str, object]:
        fields = ("label", "q", "rows", "classes", "orbit_size")
        return {field: getattr(self, field) for field in fields}


def coarsest_first(classes: Iterable[PatternClass]) -> tuple[PatternClass, ...]:
    return tuple(sorted(classes, key=lambda c: (c.classes, c.subject.pattern.cells)))


def _regular_sets(q: int, row_sum: int) -> Iterator[tuple[int, int, int]]:
    """The sets of cells whose rows hold this many or none, and whose columns are as regular.

    Each comes as its column sum, the mask of the rows and columns that it meets, and its own mask.
    """
    choices = [row for row in range(1 << q) if row.bit_count() in (0, row_sum)]
    for chosen in combinations_with_replacement(choices, q):
        sums = [sum(row >> j & 1 for row in chosen) for j in range(q)]
        if len(set(sums) - {0}) == 1:
            columns = sum(1 << (q + j) for j in range(q) if sums[j])
            for rows in set(permutations(chosen)):
                lines = columns + sum(1 << i for i in range(q) if rows[i])
                yield max(sums), lines, sum(row << (q * i) for i, row in enumerate(rows))


def _possible_classes(q: int) -> Iterator[int]:
    """The sets of cells on which {row sum, column sum} is constant, as bit masks."""
    regular: dict[tuple[int, int], dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for row_sum in range(1, q + 1):
        for column_sum, lines, cells in _regular_sets(q, row_sum):
            regular[row_sum, column_sum][lines].append(cells)
            yield cells
    for a, b in regular:
        if a < b:
            for lines, other_lines in product(regular[a, b], regular[b, a]):
                if not lines & other_lines:
                    yield from map(sum, product(regular[a, b][lines], regular[b, a][other_lines]))


def _enumerate(q: int, on_progress: OnProgress | None) -> tuple[PatternClass, ...]:
    moves = [
        itemgetter(*(i * q + j for i in order for j in order)) for order in permutations(range(q))
    ]

    @cache
    def split(cells: Cells) -> Cells:
        return split_by_cube(Pattern(cells)).cells

    def orbit(cells: Cells) -> set[Cells]:
        return {renumber(move(cells)) for move in moves}

    closed = closed_partitions(q * q, _possible_classes(q), split, orbit, on_progress)
    return coarsest_first(
        PatternClass(identify(pattern), orbit_size)
        for cells, orbit_size in closed.items()
        if not is_singular(pattern := Pattern(cells))
    )


_computed: dict[int, tuple[PatternClass, ...]] = {}


def census(q: int, on_progress: OnProgress | None = None) -> tuple[PatternClass, ...]:
    """The admissible q×q patterns, one for each class, the coarsest first.

    Each q is enumerated once in a process, and only then is ``on_progress(done, total)`` called.

    >>> [entry.orbit_size for entry in census(2)]
    [1, 1, 1, 1]
    """
    if q < 2:
        raise InputError(f"q must be at least 2, not {q}")
    if q > MAX_CENSUS_Q:
        raise InputError(f"the census stops at q = {MAX_CENSUS_Q}, and q = {q} is past that limit")
    if q not in _computed:
        _computed[q] = _enumerate(q, on_progress)
    return _computed[q]
