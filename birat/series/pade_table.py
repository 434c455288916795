"""The paper's row of Padé approximants, with the reason that each rejected one fails."""

from collections.abc import Sequence
from dataclasses import dataclass

from birat.algebra.factoring import coefficients
from birat.algebra.notation import quotient_text
from birat.errors import InputError
from birat.limits import MAX_TABLE_TERMS
from birat.series.fit import approximant, objection


@dataclass(frozen=True)
class Approximant:
    numerator_degree: int
    denominator_degree: int
    accepted: bool
    reason: str
    generating_function: str | None = None


def pade_table(terms: Sequence[int]) -> list[Approximant]:
    """Every [N/M] that uses all the terms but the last, which it must then predict."""
    if len(terms) > MAX_TABLE_TERMS:
        raise InputError(f"the table of approximants is limited to {MAX_TABLE_TERMS} terms")
    total = len(terms) - 2
    return [_entry(terms, n, total - n) for n in range(total + 1)]


def _entry(terms: Sequence[int], n: int, m: int) -> Approximant:
    # Inside a block of equal approximants the equations are singular: step back to its edge.
    quotient = next(
        (found for k in range(min(n, m) + 1) if (found := approximant(terms, n - k, m - k))), None
    )
    if quotient is None:
        return Approximant(n, m, False, "its equations have no solution")
    top, bottom = quotient
    integral = top.denom() == bottom.denom() == 1 and not top.is_zero()
    text = (
        quotient_text(coefficients(top.numer()), coefficients(bottom.numer())) if integral else None
    )
    if reason := objection(terms, top, bottom):
        return Approximant(n, m, False, reason, text)
    return Approximant(n, m, True, f"reduces to [{top.degree()}/{bottom.degree()}]", text)
