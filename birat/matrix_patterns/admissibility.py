"""Which patterns the matrix inverse preserves.

The space V of a pattern is stable under I exactly when det does not vanish on all of V and
x³ ∈ V for every x ∈ V. Both are tested at a pseudo-random point modulo a 62-bit prime.
"""

import random
from functools import cache

from flint import nmod_mat

from birat.errors import InputError
from birat.matrix_patterns.pattern import Pattern, renumber

_PRIME = 4_611_686_018_427_387_847


@cache
def _generic_values(count: int) -> list[int]:
    rng = random.Random(count)
    return [rng.randrange(1, _PRIME) for _ in range(count)]


def _generic_matrix(pattern: Pattern) -> nmod_mat:
    return nmod_mat(pattern.q, pattern.q, pattern.fill(_generic_values(pattern.size)), _PRIME)


def is_singular(pattern: Pattern) -> bool:
    return int(_generic_matrix(pattern).det()) == 0


def split_by_cube(pattern: Pattern) -> Pattern:
    """Split each class by the entries of x³."""
    x = _generic_matrix(pattern)
    return Pattern(renumber(zip(pattern.cells, map(int, (x * x * x).entries()), strict=True)))


def closure(pattern: Pattern) -> Pattern:
    """The coarsest refinement that is closed under x ↦ x³.

    >>> closure(Pattern.from_rows(["abb", "bab", "bbc"])).text()
    'abc bac ccd'
    """
    while (finer := split_by_cube(pattern)) != pattern:
        pattern = finer
    return pattern


def require_invertible(pattern: Pattern) -> None:
    if is_singular(pattern):
        raise InputError("every matrix of this pattern is singular, so K is not defined on it")


def require_admissible(pattern: Pattern) -> None:
    """Refuse a pattern that I does not preserve, naming two cells that show it."""
    require_invertible(pattern)
    inverse = _generic_matrix(pattern).inv().entries()
    for cell, number in enumerate(pattern.cells):
        first = pattern.first_cells[number]
        if inverse[cell] != inverse[first]:
            one, other = (f"({c // pattern.q + 1}, {c % pattern.q + 1})" for c in (first, cell))
            raise InputError(
                f"the pattern is not admissible: cells {one} and {other} are equal in it but not "
                f"in its inverse. Its coarsest admissible refinement is {closure(pattern).text()} "
                "(add --refine to compute that)"
            )
