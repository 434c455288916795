"""The smallest linear system that we know whose solutions give the inverse within a pattern."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache, reduce
from operator import add
from typing import TypeVar

from birat.matrix_patterns.pattern import Pattern

T = TypeVar("T")


@dataclass(frozen=True)
class InverseSystem:
    """A square system M·z = eₖ, for each k in ``columns``.

    ``entries[i][j]`` lists the coordinates whose sum is M's entry. Coordinate c of the inverse is
    unknown ``places[c][1]`` of the solution for column ``places[c][0]``.
    """

    entries: tuple[tuple[tuple[int, ...], ...], ...]
    places: tuple[tuple[int, int], ...]
    # False when M is the matrix itself, with no sums.
    folded: bool

    @cached_property
    def columns(self) -> list[int]:
        return sorted({column for column, _ in self.places})

    @cached_property
    def symmetric(self) -> bool:
        return self.entries == tuple(zip(*self.entries, strict=True))

    def matrix(self, coordinates: Sequence[T]) -> list[list[T]]:
        return [
            [reduce(add, (coordinates[c] for c in summands)) for summands in row]
            for row in self.entries
        ]


def _folded_system(pattern: Pattern) -> InverseSystem | None:
    """One unknown for each class, where column 0 meets them all and its equations repeat."""
    column = [row[0] for row in pattern.rows]
    if not len(set(column)) == pattern.size < pattern.q:
        return None
    equations = []
    for row in pattern.rows:
        summands: list[list[int]] = [[] for _ in range(pattern.size)]
        for number, unknown in zip(row, column, strict=True):
            summands[unknown].append(number)
        equations.append(tuple(tuple(sorted(terms)) for terms in summands))
    distinct = tuple(dict.fromkeys(equations))
    if len(distinct) != pattern.size:
        return None
    return InverseSystem(distinct, tuple((0, c) for c in range(pattern.size)), folded=True)


@lru_cache(maxsize=8)
def inverse_system(pattern: Pattern) -> InverseSystem:
    if folded := _folded_system(pattern):
        return folded
    places: dict[int, tuple[int, int]] = {}
    for column in range(pattern.q):
        for row in range(pattern.q):
            places.setdefault(pattern.rows[row][column], (column, row))
    entries = tuple(tuple((number,) for number in row) for row in pattern.rows)
    return InverseSystem(entries, tuple(places[c] for c in range(pattern.size)), folded=False)
