"""Random prime fields, their roots of unity and their polynomials."""

import random
from functools import cache

import gmpy2
from flint import fmpz, nmod, nmod_poly


def random_prime(rng: random.Random, bits: int, order: int = 1) -> int:
    """A random prime of this many bits that is 1 modulo ``order``."""
    step = 2 * order
    low = 2 ** (bits - 1) // step + 1
    span = 2**bits // step - low
    while True:
        candidate = (low + rng.getrandbits(2 * bits) % span) * step + 1
        if gmpy2.is_prime(candidate):
            return int(candidate)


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
