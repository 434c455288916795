"""Roots of unity and polynomials in a prime field."""

from fractions import Fraction
from functools import cache

from flint import fmpz, nmod, nmod_poly


@cache
def prime_factors(number: int) -> tuple[int, ...]:
    """The prime factors in increasing order, with repeats."""
    return tuple(sorted(int(p) for p, power in fmpz(number).factor() for _ in range(power)))


def root_of_unity(order: int, prime: int) -> int:
    """An element of exactly this order, which must divide prime − 1."""
    divisors = set(prime_factors(order))
    roots = (pow(base, (prime - 1) // order, prime) for base in range(2, prime))
    return next(root for root in roots if all(pow(root, order // d, prime) != 1 for d in divisors))


def padded_coefficients(polynomial: nmod_poly, length: int) -> list[nmod | int]:
    return [*polynomial.coeffs(), *[0] * (length - polynomial.length())]


def small_fraction(residue: int, prime: int, bound: int) -> Fraction | None:
    """The fraction with terms up to the bound that has this residue, if there is one."""
    denominator = Fraction(residue, prime).limit_denominator(bound).denominator
    numerator = (residue * denominator + prime // 2) % prime - prime // 2
    return Fraction(numerator, denominator) if abs(numerator) <= bound else None
