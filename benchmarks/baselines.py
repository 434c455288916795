"""The three methods written plainly, with no tuning."""

import random
from collections.abc import Callable
from functools import reduce
from itertools import islice
from math import prod
from typing import Any

import gmpy2
from flint import nmod_poly

from birat.algebra.primes import random_prime
from birat.counting.orders import Step, counted_degrees
from birat.engines.fourier import Fourier
from birat.engines.height import HeightEngine
from birat.engines.singularity.family_locus import coordinate_groups
from birat.engines.singularity.germ import Germ
from birat.engines.singularity.inverse import by_smith_form
from birat.engines.singularity.pattern_walks import HADAMARD, hadamard_step
from birat.engines.singularity.series import Jet
from birat.kinds.registry import kind_of
from birat.matrix_patterns.families import Family
from birat.matrix_patterns.linear_system import inverse_system


def plain_singularity(family: Family, half_steps: int) -> list[int]:
    """Every germ at full precision throughout, inverted by a Python loop over series."""
    locus = kind_of(family).locus(random.Random(1))
    germs = locus.draw()
    groups, prime = coordinate_groups(family), germs[0].prime
    fourier = Fourier(family, prime) if family.is_cyclic else None

    def half_step(jet: Jet, involution: int) -> tuple[Jet, Step]:
        if fourier:
            (series, precision, _), step = hadamard_step(jet, groups)
            return Jet(fourier.by_matrix(series, precision), precision), step
        if involution == HADAMARD:
            return hadamard_step(jet, groups)
        inverse = by_smith_form(inverse_system(family.pattern), jet)
        return inverse.jet, Step(inverse.pole, (inverse.determinant_order,))

    def followed(start: Germ) -> list[Step]:
        # Just enough for poles of order 1 or 2, so that no restart is charged to the baseline.
        jet, steps = Jet(start.start, half_steps * (1 if fourier else 2) + 2), []
        for j in range(half_steps):
            jet, step = half_step(jet, (start.phase + j) % 2)
            steps.append(step)
        return steps

    return list(islice(counted_degrees(locus.geometry, list(map(followed, germs))), half_steps + 1))


def _inverses(values: list[nmod_poly]) -> tuple[nmod_poly, list[nmod_poly]]:
    multiple = reduce(lambda a, b: a * (b // a.gcd(b)), values)
    return multiple, [multiple // value for value in values]


def plain_line(family: Family, half_steps: int) -> list[int]:
    """A 61-bit prime, lcm by successive gcds, the Fourier form or the row trick."""
    rng, q = random.Random(1), family.q
    prime = random_prime(rng, 61, q)
    x = [nmod_poly([rng.randrange(prime) for _ in "ab"], prime) for _ in range(family.size)]
    degrees = [1]
    for _ in range(half_steps if family.is_cyclic else half_steps // 2):
        if family.is_cyclic:
            x = _inverses(x)[1]
            x = Fourier(family, prime)(x, max(p.length() for p in x))
        else:
            scales, rows = zip(*(_inverses(x[q * i : q * i + q]) for i in range(q)), strict=True)
            # Fraction-free Gauss–Jordan on [A | 1], whose right half ends as adj(A).
            for i, row in enumerate(rows):
                row.extend(nmod_poly([int(i == j)], prime) for j in range(q))
            previous = nmod_poly([1], prime)
            for k, top in enumerate(rows):
                for row in rows[:k] + rows[k + 1 :]:
                    for j in range(k + 1, 2 * q):
                        row[j] = (row[j] * top[k] - row[k] * top[j]) // previous
                previous = top[k]
            x = [row[q + j] * scales[j] for row in rows for j in range(q)]
            common = reduce(nmod_poly.gcd, x)
            x = [entry // common for entry in x]
        degrees.append(max(p.degree() for p in x))
    return degrees


def _determinant(rows: list[list[Any]]) -> Any:
    previous = gmpy2.mpz(1)
    for k, top in enumerate(rows[:-1]):
        for row in rows[k + 1 :]:
            for j in range(k + 1, len(rows)):
                row[j] = gmpy2.divexact(row[j] * top[k] - row[k] * top[j], previous)
        previous = top[k]
    return rows[-1][-1]


def literal_height(family: Family, half_steps: int) -> list[int]:
    """The paper's steps on all q² entries: products of the others, gcd, cofactors, gcd."""
    q = family.q
    x = family.pattern.fill(
        HeightEngine(kind_of(family), family.size, random.Random(1)).draw(family.size)
    )

    def product_of_others(cell: int) -> Any:
        return prod(x[:cell] + x[cell + 1 :])

    def cofactor(cell: int) -> Any:
        column, row = divmod(cell, q)
        minor = [[x[q * i + j] for j in range(q) if j != column] for i in range(q) if i != row]
        return (-1) ** (row + column) * _determinant(minor)

    steps: tuple[Callable[[int], Any], ...] = (product_of_others, cofactor)
    sizes = [max(entry.bit_length() for entry in x)]
    for half_step in range(half_steps):
        x = [steps[half_step % 2](cell) for cell in range(q * q)]
        common = reduce(gmpy2.gcd, x)
        x = [gmpy2.divexact(entry, common) for entry in x]
        sizes.append(max(entry.bit_length() for entry in x))
    return sizes[::2]
