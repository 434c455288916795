"""Solve the count for the generating function of the degrees, once every orbit is known.

Write s for a step, E_H = Σ e_k(H)sᵏ, D_φ for the degrees before the steps of phase φ, and O_GH
and M_H for the series of a germ's orders and poles. The count is then the linear system

    Σ_H O_GH·E_H = deg(G)·D_φ(G)        D_{φ+1} = [φ + 1 ≡ 0] + s·(δ_φ·D_φ ∓ Σ_H M_Hφ·E_H)
"""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

from flint import fmpz_poly

from birat.algebra.factoring import coefficients
from birat.counting.orders import HARMLESS, MapGeometry, SingularOrbit

Quotient = tuple[tuple[int, ...], tuple[int, ...]]


class GermSeries(NamedTuple):
    """The numerators of M by phase and of O by class, over one denominator."""

    poles: list[fmpz_poly]
    orders: list[fmpz_poly]
    denominator: fmpz_poly


def germ_series(geometry: MapGeometry, index: int, orbit: SingularOrbit) -> GermSeries:
    length, first = len(orbit.steps), geometry.classes[index].phase
    poles = [[0] * length for _ in geometry.multipliers]
    orders = [[0] * length for _ in geometry.classes]
    for position, step in enumerate(orbit.steps):
        poles[(first + position) % geometry.period][position] = step.pole
        for met, order in zip(geometry.met_at(index, position), step.orders, strict=True):
            orders[met][position] = order
    denominator = fmpz_poly(list(orbit.recurrence)).inflate(geometry.block)

    def numerators(tables: list[list[int]]) -> list[fmpz_poly]:
        return [(fmpz_poly(table) * denominator).truncate(length) for table in tables]

    return GermSeries(numerators(poles), numerators(orders), denominator)


def solve_count(geometry: MapGeometry, orbits: Sequence[SingularOrbit]) -> Quotient:
    """Σ d_k sᵏ by steps, in lowest terms."""
    counted = [k for k, orbit in enumerate(orbits) if orbit.fate != HARMLESS]
    series = [germ_series(geometry, k, orbits[k]) for k in counted]
    classes, phases, s = geometry.classes, range(geometry.period), fmpz_poly([0, 1])
    # The unknowns are each E over its germ's denominator, then each D, then the sum of the D, which
    # is all that is left after elimination. The right side is last.
    rows = [
        [germ.orders[k] for germ in series]
        + [fmpz_poly([-classes[k].degree * (classes[k].phase == p)]) for p in phases]
        + [fmpz_poly(), fmpz_poly()]
        for k in counted
    ]
    for phase, multiplier in enumerate(geometry.multipliers):
        following, sign = (phase + 1) % geometry.period, 1 if multiplier > 0 else -1
        rows.append(
            [sign * s * germ.poles[phase] for germ in series]
            + [int(p == following) - s * multiplier * (p == phase) for p in phases]
            + [fmpz_poly(), fmpz_poly([int(following == 0)])]
        )
    rows.append([fmpz_poly([c]) for c in [0] * len(series) + [-1] * geometry.period + [1, 0]])
    bottom, top = _eliminated(rows)
    return lowest_terms(top, bottom)


def _eliminated(rows: list[list[fmpz_poly]]) -> list[fmpz_poly]:
    """The one equation in the last unknown. Rows are kept primitive, and short pivots go first."""
    while len(rows) > 1:
        uses = [sum(not row[j].is_zero() for row in rows) for j in range(len(rows) - 1)]
        _, i, j = min(
            ((uses[j] - 1) * (size := sum(map(len, row))) * len(entry) + size, i, j)
            for i, row in enumerate(rows)
            for j, entry in enumerate(row[:-2])
            if not entry.is_zero()
        )
        top = rows.pop(i)
        pivot = top.pop(j)
        for number, row in enumerate(rows):
            if not (factor := row.pop(j)).is_zero():
                common = pivot.gcd(factor)
                mine, theirs = pivot // common, factor // common
                combined = [a * mine - b * theirs for a, b in zip(row, top, strict=True)]
                content = reduce(fmpz_poly.gcd, combined)
                rows[number] = [entry // content for entry in combined]
    return rows[0]


def lowest_terms(top: fmpz_poly, bottom: fmpz_poly) -> Quotient:
    common = top.gcd(bottom)
    common = common if (bottom // common)[0] > 0 else -common
    return coefficients(top // common), coefficients(bottom // common)


def by_iterations(by_steps: Quotient, steps_per_iteration: int) -> Quotient:
    """f(u), which is the even part where an iteration is two steps.

    >>> by_iterations(((1,), (1, -2)), 2)
    ((1,), (1, -4))
    """
    if steps_per_iteration == 1:
        return by_steps
    top, bottom = (fmpz_poly(list(part)) for part in by_steps)
    mirrored = bottom(fmpz_poly([0, -1]))
    return lowest_terms(*(fmpz_poly((part * mirrored).coeffs()[::2]) for part in (top, bottom)))
