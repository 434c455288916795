"""Vectors of power series in ε over F_p, known to a tracked absolute precision."""

import random
from collections.abc import Sequence
from typing import NamedTuple

from flint import nmod_poly

from birat.algebra.primes import PRIME_BITS


class PrecisionLost(Exception):
    """A series is zero as far as it is known, so its order cannot be read."""


class Jet(NamedTuple):
    """Coordinates modulo ε**precision, not all of them divisible by ε."""

    coordinates: list[nmod_poly]
    precision: int
    # Further powers of ε on each row and each column, where the coordinates are a whole matrix.
    scaling: tuple[list[int], list[int]] | None = None

    def limit(self) -> list[int]:
        """The point at ε = 0."""
        return [int(series[0]) for series in self.coordinates]

    def truncated(self, precision: int) -> "Jet":
        coordinates = [series.truncate(precision) for series in self.coordinates]
        return Jet(coordinates, precision, self.scaling)


def random_vector(rng: random.Random, size: int, prime: int) -> list[int]:
    return [rng.getrandbits(2 * PRIME_BITS) % prime for _ in range(size)]


def entries_cost(size: int, precision: int) -> float:
    """The work of J on a jet, in the units of birat.engines.cost."""
    return 1e-5 + size * (1.5e-6 + 2e-8 * float(precision**1.35))


def order(series: nmod_poly, precision: int) -> int:
    """The order of vanishing at ε = 0, or ``precision`` for a series that is zero so far."""
    if series[0]:
        return 0
    return precision if series.is_zero() else series.length() - series.reverse().length()


def invert_entries(jet: Jet) -> tuple[Jet, list[int]]:
    """J, cleared of its pole, and the order of each coordinate before it."""
    orders = [order(series, jet.precision) for series in jet.coordinates]
    pole = max(orders)
    if pole >= jet.precision:
        raise PrecisionLost
    precision = jet.precision - pole
    inverses = []
    for series, vanishing in zip(jet.coordinates, orders, strict=True):
        shift = pole - vanishing
        if shift >= precision:
            inverses.append(series.truncate(0))
            continue
        unit = series.right_shift(vanishing) if vanishing else series
        inverse = unit.inverse_series_trunc(precision - shift)
        inverses.append(inverse.left_shift(shift) if shift else inverse)
    return Jet(inverses, precision), orders


def group_sums(values: Sequence[int], groups: Sequence[Sequence[int]]) -> tuple[int, ...]:
    return tuple(sum(values[index] for index in group) for group in groups)
