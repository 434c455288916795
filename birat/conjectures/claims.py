"""The kinds of claim, and how each judges one record."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Protocol

from birat.catalogue.record import Findings
from birat.conjectures.expression import Expression
from birat.errors import InputError
from birat.integers import decimal
from birat.limits import MAX_ROOT_BITS, MAX_ROOT_DEGREE
from birat.series.algebraic import Algebraic, largest_modulus
from birat.series.analysis import confirmed_fit, estimated_lambda, exact_lambda
from birat.series.estimate import CONTRADICTION, Estimate
from birat.series.notation import algebraic_text, quotient_text

CONSISTENT = "consistent"
NUMERICALLY = "consistent_numerically"
INCONSISTENT = "inconsistent"
INCONCLUSIVE = "inconclusive"
OUT_OF_SCOPE = "out_of_scope"

# An estimate vaguer than this, relative to its value, agrees with too much to count.
_USEFUL_UNCERTAINTY = 0.25

Value = Algebraic | Estimate


@dataclass(frozen=True)
class Outcome:
    verdict: str
    expected: str | None = None
    observed: str | None = None
    expected_lambda: float | None = None
    observed_lambda: float | None = None
    detail: str | None = None


class Claim(Protocol):
    @property
    def partner(self) -> str | None:
        """The family whose record at the same q is needed too."""

    def judge(self, q: int, record: Findings, other: Findings) -> Outcome: ...


def _lambda_of(record: Findings) -> Value | None:
    return exact_lambda(record) or estimated_lambda(record)


def _text(value: Value) -> str:
    if isinstance(value, Estimate):
        return str(value)
    return algebraic_text(value) if value.degree <= 2 else value.digits(12) + "…"


def _estimate(value: Value) -> Estimate:
    return value if isinstance(value, Estimate) else Estimate(float(value), 0.0)


def _compare(observed: Value | None, relation: str, expected: Value | None) -> Outcome:
    """Judge ``observed relation expected``, where the relation is =, ≤ or ≥."""
    detail = None
    if observed is None or expected is None:
        verdict, detail = INCONCLUSIVE, "no value of λ is known yet"
    elif isinstance(observed, Algebraic) and isinstance(expected, Algebraic):
        beyond = expected < observed if relation == "≤" else observed < expected
        holds = observed == expected or (relation != "=" and not beyond)
        verdict = CONSISTENT if holds else INCONSISTENT
    else:
        verdict, detail = _compare_estimates(_estimate(observed), relation, _estimate(expected))
    # The floats come first: they refuse a value too large to print or to store.
    floats = [_estimate(value).value if value else None for value in (expected, observed)]
    prefix = "" if relation == "=" else f"{relation} "
    return Outcome(
        verdict,
        prefix + _text(expected) if expected else None,
        _text(observed) if observed else None,
        floats[0],
        floats[1],
        detail,
    )


def _compare_estimates(
    observed: Estimate, relation: str, expected: Estimate
) -> tuple[str, str | None]:
    slack, gap = observed.uncertainty + expected.uncertainty, observed.value - expected.value
    excess = {"=": abs(gap), "≤": gap, "≥": -gap}[relation]
    if excess > CONTRADICTION * slack:
        return INCONSISTENT, f"by an estimate, {excess / slack:.1f} uncertainties away"
    if excess > slack:
        return INCONCLUSIVE, "just outside the estimate's uncertainty"
    if excess > -slack and slack > _USEFUL_UNCERTAINTY * observed.value:
        return INCONCLUSIVE, "the estimate is too rough to tell"
    return NUMERICALLY, None


def _first_difference(one: Sequence[int | Fraction], other: Sequence[int]) -> int | None:
    return next((n for n, (a, b) in enumerate(zip(one, other, strict=False)) if a != b), None)


def _term_clash(n: int, expected: int | Fraction, observed: int) -> Outcome:
    top, bottom = expected.as_integer_ratio()
    value = decimal(top) + (f"/{decimal(bottom)}" if bottom > 1 else "")
    return Outcome(INCONSISTENT, f"d({n}) = {value}", f"d({n}) = {decimal(observed)}")


@dataclass(frozen=True)
class RootClaim:
    """λ is the largest modulus of a root of a polynomial in x and q."""

    polynomial: Expression
    partner: None = None

    def judge(self, q: int, record: Findings, other: Findings) -> Outcome:
        polynomial, denominator = self.polynomial.quotient(q)
        if len(denominator) > 1 or len(polynomial) < 2:
            raise InputError("the formula is not a polynomial in x with a root")
        if len(polynomial) - 1 > MAX_ROOT_DEGREE:
            raise InputError(f"the degree in x is past the limit of {MAX_ROOT_DEGREE}")
        if max(c.bit_length() for c in polynomial) > MAX_ROOT_BITS:
            raise InputError(f"a coefficient is past the limit of {MAX_ROOT_BITS} bits")
        return _compare(_lambda_of(record), "=", largest_modulus(polynomial))

    def __str__(self) -> str:
        return f"λ is the largest modulus of a root of {self.polynomial.text}"


@dataclass(frozen=True)
class GeneratingFunctionClaim:
    formula: Expression
    partner: None = None

    def judge(self, q: int, record: Findings, other: Findings) -> Outcome:
        top, bottom = self.formula.quotient(q)
        if bottom[0] < 0:
            top, bottom = tuple(-c for c in top), tuple(-c for c in bottom)
        expected = quotient_text(top, bottom) if any(top) else "0"
        if bottom[0] == 0:
            return Outcome(INCONSISTENT, expected, "f(0) = 1", detail="the formula has a pole at 0")
        terms: list[Fraction] = []
        for n, degree in enumerate(record.degrees or ()):
            known = sum(c * terms[n - k] for k, c in enumerate(bottom[1 : n + 1], 1))
            terms.append(Fraction((top[n] if n < len(top) else 0) - known, bottom[0]))
            if terms[n] != degree:
                return _term_clash(n, terms[n], degree)
        fit = confirmed_fit(record)
        if fit and (fit.numerator, fit.denominator) == (top, bottom):
            return Outcome(CONSISTENT, expected, record.generating_function)
        reason = "the fit differs later on" if fit else "no fit is confirmed"
        detail = f"all {len(terms)} known degrees agree, but {reason}: compute more terms"
        return Outcome(INCONCLUSIVE, expected, record.generating_function, detail=detail)

    def __str__(self) -> str:
        return f"f(u) = {self.formula.text}"


@dataclass(frozen=True)
class PatternClaim:
    """λ is equal to, at most or at least that of a family at the same q."""

    relation: str
    partner: str

    def judge(self, q: int, record: Findings, other: Findings) -> Outcome:
        return _compare(_lambda_of(record), self.relation, _lambda_of(other))

    def __str__(self) -> str:
        return f"λ {self.relation} λ of {self.partner} at the same q"


@dataclass(frozen=True)
class SameDegreesClaim:
    partner: str

    def judge(self, q: int, record: Findings, other: Findings) -> Outcome:
        mine, theirs = record.degrees or (), other.degrees or ()
        if (n := _first_difference(theirs, mine)) is not None:
            return _term_clash(n, theirs[n], mine[n])
        shown = (other.generating_function, record.generating_function)
        if confirmed_fit(record) and confirmed_fit(other) and shown[0] == shown[1]:
            return Outcome(CONSISTENT, *shown)
        shared = min(len(mine), len(theirs))
        detail = f"the {shared} degrees known of both agree, with no confirmed f(u) in common"
        return Outcome(INCONCLUSIVE, *shown, detail=detail)

    def __str__(self) -> str:
        return f"the degrees equal those of {self.partner} at the same q"


@dataclass(frozen=True)
class BoundClaim:
    relation: str
    bound: Expression
    partner: None = None

    def judge(self, q: int, record: Findings, other: Findings) -> Outcome:
        return _compare(_lambda_of(record), self.relation, Algebraic.rational(self.bound.number(q)))

    def __str__(self) -> str:
        return f"λ {self.relation} {self.bound.text}"


@dataclass(frozen=True)
class DegreeClaim:
    at_most: int
    partner: None = None

    def judge(self, q: int, record: Findings, other: Findings) -> Outcome:
        expected, value = f"degree ≤ {self.at_most}", exact_lambda(record)
        if value is None:
            return Outcome(INCONCLUSIVE, expected, detail="no exact λ is known yet")
        verdict = CONSISTENT if value.degree <= self.at_most else INCONSISTENT
        return Outcome(verdict, expected, f"degree {value.degree}", observed_lambda=float(value))

    def __str__(self) -> str:
        return f"the minimal polynomial of λ has degree at most {self.at_most}"
