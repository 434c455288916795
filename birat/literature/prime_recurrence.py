"""The recurrence that the paper proves for CS at an odd prime q.

It gives no result. It only lets a computed f(u) be marked as proved when the two are equal.
"""

from typing import Any

from gmpy2 import is_prime

from birat.matrix_patterns.families import Family
from birat.series.fit import Fit

PAPER = "Anglès d'Auriac, Maillard and Viallet, J. Phys. A 39 (2006) 3641–3654"
PROOF_SOURCE = f"{PAPER}, section 4.6"
DEPTH = 4


def recurrence(p: Any) -> list[tuple[int, tuple[Any, Any, Any]]]:
    """For each of d, u⁰ and u¹: a delay, and the coefficients of d, u⁰ and u¹ that far back.

    p = (q + 1)/2 is the number of coordinates, as an integer or a symbol.
    """
    return [(1, (p - 1, -1, 1 - p)), (2, (p - 2, 0, 1 - p)), (4, (p - 2, -1, 2 - p))]


def solution(p: Any, count: int) -> list[tuple[Any, ...]]:
    """(dₙ, uₙ⁰, uₙ¹) for the first half-steps."""
    rows: list[tuple[Any, ...]] = [(0, 0, 0)] * DEPTH + [(1, 0, 0)]
    while len(rows) < DEPTH + count:
        rows.append(
            tuple(
                sum(c * value for c, value in zip(weights, rows[-delay], strict=True))
                for delay, weights in recurrence(p)
            )
        )
    return rows[DEPTH:]


def is_prime_cs(family: Family) -> bool:
    return family.code == "CS" and family.q > 2 and is_prime(family.q)


def proves(family: Family, fit: Fit) -> bool:
    """Whether the fit is the recurrence's generating function.

    Two linear recurrent sequences are equal if they agree on as many terms as their orders sum to.
    """
    if not is_prime_cs(family):
        return False
    count = 3 * DEPTH + len(fit.numerator) + len(fit.denominator)
    return [row[0] for row in solution(family.size, 2 * count)[::2]] == fit.terms(count)
