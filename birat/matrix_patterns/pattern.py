"""Patterns: partitions of the cells of a q×q matrix into classes of equal entries."""

import string
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import isqrt
from typing import Self, TypeVar

T = TypeVar("T")


def renumber(labels: Iterable[Hashable]) -> tuple[int, ...]:
    """Number labels in order of first appearance.

    >>> renumber("baab")
    (0, 1, 1, 0)
    """
    numbers: dict[Hashable, int] = {}
    return tuple(numbers.setdefault(label, len(numbers)) for label in labels)


@dataclass(frozen=True)
class Pattern:
    """The class of each cell, row by row, numbered in order of first appearance."""

    cells: tuple[int, ...]

    @classmethod
    def from_rows(cls, rows: Iterable[Iterable[Hashable]]) -> Self:
        return cls(renumber(label for row in rows for label in row))

    @property
    def q(self) -> int:
        return isqrt(len(self.cells))

    @cached_property
    def size(self) -> int:
        """The number of classes, which is the number of homogeneous coordinates."""
        return max(self.cells) + 1

    @cached_property
    def rows(self) -> tuple[tuple[int, ...], ...]:
        q = self.q
        return tuple(self.cells[start : start + q] for start in range(0, q * q, q))

    @cached_property
    def first_cells(self) -> tuple[int, ...]:
        """One cell of each class."""
        first: dict[int, int] = {}
        for cell, number in enumerate(self.cells):
            first.setdefault(number, cell)
        return tuple(first.values())

    def fill(self, coordinates: Sequence[T]) -> list[T]:
        """The entries, row by row, of the matrix with these coordinates."""
        return [coordinates[number] for number in self.cells]

    def relabelled(self, order: Sequence[int]) -> "Pattern":
        """The pattern with both its rows and its columns taken in this order."""
        return Pattern.from_rows([self.rows[i][j] for j in order] for i in order)

    def text(self) -> str:
        """The rows on one line: letters while the alphabet lasts, else numbers."""
        if self.size <= len(string.ascii_lowercase):
            return " ".join("".join(string.ascii_lowercase[n] for n in row) for row in self.rows)
        return str([list(row) for row in self.rows]).replace(" ", "")
