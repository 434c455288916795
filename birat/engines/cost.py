"""Cost estimated from sizes, never from the clock, so that a run's depth is reproducible.

The unit is about a second on one core of a desktop machine.
"""

from collections.abc import Sequence

# What one coefficient of a polynomial mod p costs, in bits of an integer.
COEFFICIENT_BITS = 100


def next_size(sizes: Sequence[int], first_growth: int) -> float:
    growth = max(1.0, sizes[-1] / sizes[-2]) if len(sizes) > 1 else first_growth
    return sizes[-1] * growth


def product_cost(bits: float) -> float:
    """One multiplication of two numbers of this size."""
    return 2e-7 + 6.5e-11 * float(min(bits, 1e100) ** 1.3)
