"""The inverse of a cyclic matrix of integers, by norms in cyclotomic fields.

The matrix is a polynomial a(t) modulo t^q − 1, which is the product of the cyclotomic polynomials
Φ_d with d dividing q. Modulo each, 1/a is the product of its other conjugates over its norm. That
takes a few products of polynomials, where elimination takes q³ products of numbers.
"""

from collections.abc import Sequence
from math import gcd

import gmpy2
from flint import fmpq_poly, fmpz, fmpz_poly

from birat.engines.exact import Element
from birat.engines.terms import UnluckyDraw
from birat.matrix_patterns.families import Family


def cyclic_inverse(family: Family, x: Sequence[Element]) -> list[Element]:
    """The coprime coordinates of the inverse matrix."""
    q = family.q
    row = fmpz_poly([int(x[family.class_of(0, k)]) for k in range(q)])
    cycle, inverse = fmpz_poly([-1, *[0] * (q - 1), 1]), fmpq_poly()
    for order in (d for d in range(1, q + 1) if q % d == 0):
        cofactor, norm = _cofactor_and_norm(row, order, symmetric=family.code == "CS")
        if not norm:
            raise UnluckyDraw
        # t·Φ′·(t^q − 1)/Φ is q modulo this Φ, and 0 modulo the others.
        cyclotomic = fmpz_poly.cyclotomic(order)
        selector = cyclotomic.derivative().left_shift(1) * (cycle // cyclotomic)
        inverse += fmpq_poly((cofactor * selector % cycle).truncate(family.size), norm)
    # The sum is q/a in lowest terms, so a factor common to its numerators divides q.
    numerator = inverse.numer()
    values = [gmpy2.mpz(int(numerator[k])) for k in range(family.size)]
    content = gmpy2.gcd(q, *values)
    return [value // content for value in values]


def _cofactor_and_norm(row: fmpz_poly, order: int, *, symmetric: bool) -> tuple[fmpz_poly, fmpz]:
    """A polynomial and an integer, the second being the first times the row modulo Φ_order.

    The norm is taken one subfield at a time. ``fixing`` holds each k for which t → t^k is known to
    leave the norm so far as it is.
    """
    cyclotomic = fmpz_poly.cyclotomic(order)
    cofactor, norm = fmpz_poly([1]), row % cyclotomic
    fixing = {1 % order, -1 % order} if symmetric else {1 % order}
    while moving := [k for k in range(order) if gcd(k, order) == 1 and k not in fixing]:
        powers = min((_powers_outside(fixing, k, order) for k in moving), key=len)
        others = fmpz_poly([1])
        for power in powers:
            others = others * _conjugate(norm, power, order) % cyclotomic
        cofactor, norm = cofactor * others % cyclotomic, norm * others % cyclotomic
        fixing |= {k * power % order for k in fixing for power in powers}
    return cofactor, norm[0]


def _powers_outside(subgroup: set[int], unit: int, order: int) -> list[int]:
    powers = [unit]
    while (power := powers[-1] * unit % order) not in subgroup:
        powers.append(power)
    return powers


def _conjugate(polynomial: fmpz_poly, unit: int, order: int) -> fmpz_poly:
    """The image under t → t^unit, modulo t^order − 1."""
    inverse = pow(unit, -1, order)
    return fmpz_poly([polynomial[k * inverse % order] for k in range(order)])
