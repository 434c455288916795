"""Small primes and random primes."""

import random

import gmpy2

# The largest size at which FLINT's word arithmetic is at its fastest.
PRIME_BITS = 62


def primes_below(bound: int) -> list[int]:
    return list(filter(gmpy2.is_prime, range(bound)))


def random_prime(rng: random.Random, bits: int, order: int = 1) -> int:
    """A random prime of this many bits that is 1 modulo ``order``."""
    step = 2 * order
    low = 2 ** (bits - 1) // step + 1
    span = 2**bits // step - low
    while True:
        candidate = (low + rng.getrandbits(2 * bits) % span) * step + 1
        if gmpy2.is_prime(candidate):
            return int(candidate)
