"""Work foretold from sizes, never from the clock, so that a run's depth is reproducible.

The unit is about a second on one core of a desktop machine.
"""

from collections.abc import Sequence

from birat.maps.families import Family
from birat.maps.formula_map import FormulaMap
from birat.maps.subjects import Subject

# What one coefficient of a polynomial mod p costs, in bits of an integer.
_COEFFICIENT_BITS = 100


def _next_size(sizes: Sequence[int], first_growth: int) -> float:
    growth = max(1.0, sizes[-1] / sizes[-2]) if len(sizes) > 1 else first_growth
    return sizes[-1] * growth


def _product(bits: float) -> float:
    """One multiplication of two numbers of this size."""
    return 2e-7 + 6.5e-11 * float(bits**1.3)


def _step(subject: Subject, sizes: Sequence[int], bits_per_unit: int) -> float:
    if isinstance(subject, FormulaMap):
        terms = sum(map(len, subject.polynomials))
        return (40 + terms) * _product(sizes[-1] * subject.degree * bits_per_unit)
    cyclic = isinstance(subject, Family) and subject.is_cyclic
    order = subject.size if cyclic else min(subject.q, subject.size)
    columns = 1 if subject.size <= subject.q else min(subject.q, 2 * subject.size / subject.q)
    products = 40 + 8 * subject.size + order**3 / 6 + order**2 * columns / 2
    return products * _product(_next_size(sizes, order**2) * bits_per_unit)


def height_cost(subject: Subject, sizes: Sequence[int]) -> float:
    return _step(subject, sizes, 1)


def line_cost(subject: Subject, degrees: Sequence[int]) -> float:
    """The next term of two lines: a half-step for C and CS, else an iteration."""
    if isinstance(subject, Family) and subject.is_cyclic:
        size = _next_size(degrees, subject.size) * _COEFFICIENT_BITS
        return 4 * subject.size * _product(size) + 1e-6 * subject.size**2
    return _step(subject, degrees, _COEFFICIENT_BITS)
