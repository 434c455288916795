"""Every admissible pattern whose entry (i, j) depends only on j − i mod q.

Such a pattern is a partition of Z_q, and its matrices are polynomials modulo t^q − 1. Its space
holds the odd powers of each class A, and A^p ≡ pA modulo a prime p, where pA = {pa : a ∈ A}. Odd
primes represent every unit of Z_q, so the units permute the classes, as they do in a Schur ring.
So if H is the group of units that keep A, then A meets each orbit of the units in one orbit of H
or not at all, and H holds every unit that fixes a member of A. ``closed_partitions`` finds every
closed partition with such classes, and the admissible ones are those that are not singular.
"""

import random
from collections import Counter
from functools import cache
from itertools import product
from math import gcd

from flint import nmod_poly

from birat.errors import InputError
from birat.limits import MAX_CYCLIC_Q
from birat.matrix_patterns.admissibility import is_singular
from birat.matrix_patterns.census import PatternClass, coarsest_first
from birat.matrix_patterns.closed_partitions import Cells, OnProgress, closed_partitions
from birat.matrix_patterns.custom import identify
from birat.matrix_patterns.pattern import Pattern, renumber

_PRIME = 2**61 - 1


def circulant(first_row: Cells) -> Pattern:
    """The cyclic pattern with this first row.

    >>> circulant((0, 1, 2)).text()
    'abc cab bca'
    """
    return Pattern.from_rows(first_row[-i:] + first_row[:-i] for i in range(len(first_row)))


def _possible_classes(q: int) -> set[int]:
    """The subsets of Z_q that each unit keeps or moves off themselves, as bit masks."""
    units = [m for m in range(q) if gcd(m, q) == 1]
    subgroups = [frozenset({1})]
    for subgroup in subgroups:
        powers = ({pow(m, n, q) for n in range(len(units))} for m in units)
        larger = {frozenset(h * m % q for h in subgroup for m in cycle) for cycle in powers}
        subgroups.extend(larger.difference(subgroups))
    found: set[int] = set()
    for subgroup in subgroups:
        choices = [
            {0, *(sum({1 << (d * m * h % q) for h in subgroup}) for m in units)}
            for d in range(1, q + 1)
            if q % d == 0 and subgroup.issuperset(m for m in units if (m - 1) * d % q == 0)
        ]
        found.update(map(sum, product(*choices)))
    return found - {0}


def cyclic_patterns(q: int) -> list[Pattern]:
    """The admissible cyclic patterns as they stand, before any relabelling.

    >>> sorted(pattern.text() for pattern in cyclic_patterns(3))
    ['abb bab bba', 'abc cab bca']
    """
    if q < 2:
        raise InputError(f"q must be at least 2, not {q}")
    if q > MAX_CYCLIC_Q:
        raise InputError(
            f"the cyclic patterns stop at q = {MAX_CYCLIC_Q}, and q = {q} is past that limit"
        )
    values = random.Random(q).sample(range(1, _PRIME), q)
    modulus = nmod_poly([-1, *[0] * (q - 1), 1], _PRIME)

    @cache
    def split(row: Cells) -> Cells:
        cube = nmod_poly([values[number] for number in row], _PRIME) ** 3 % modulus
        return renumber((number, int(cube[shift])) for shift, number in enumerate(row))

    closed = map(circulant, closed_partitions(q, _possible_classes(q), split))
    return [pattern for pattern in closed if not is_singular(pattern)]


_computed: dict[int, tuple[PatternClass, ...]] = {}


def cyclic_census(q: int, on_progress: OnProgress | None = None) -> tuple[PatternClass, ...]:
    """The admissible cyclic q×q patterns, one for each label, the coarsest first.

    Each q is enumerated once in a process, and only then is ``on_progress(done, total)`` called.

    >>> [entry.label for entry in cyclic_census(3)]
    ['CS.3', 'C.3']
    """
    if q not in _computed:
        patterns = cyclic_patterns(q)
        subjects = []
        for pattern in patterns:
            subjects.append(identify(pattern))
            if on_progress:
                on_progress(len(subjects), len(patterns))
        _computed[q] = coarsest_first(PatternClass(*item) for item in Counter(subjects).items())
    return _computed[q]
