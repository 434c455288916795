"""Propose a closed form in q from stored records alone."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from fractions import Fraction
from itertools import zip_longest
from math import prod
from operator import mul
from typing import Any

import sympy

from birat.algebra.notation import CODE, power_text, signed_sum
from birat.catalogue.record import Record
from birat.conjectures.claims import CONSISTENT
from birat.conjectures.definition import build_conjecture
from birat.conjectures.scope import Scope
from birat.conjectures.toml_file import to_toml
from birat.errors import InputError
from birat.series.analysis import confirmed_fit, exact_lambda
from birat.util.ranges import ranges_text

LEAST_CONFIRMATIONS = 2
_MOST_DEGREE_IN_Q = 8
# Formulas often fail for the smallest matrices, so these may be left out of the scope.
_LARGEST_EXCEPTION = 4
_Q, _X, _U = sympy.symbols("q x u")


@dataclass(frozen=True)
class Guess:
    """A formula, the sizes that it was read from, and the other sizes that it then predicted."""

    # "f" or "lambda"
    target: str
    formula: str
    scope: str
    interpolated_on: tuple[int, ...]
    confirmed_on: tuple[int, ...]
    toml: str
    # Those of all these sizes whose record is certified. The others rest on a fit.
    certified_on: tuple[int, ...] = ()

    def to_json(self) -> dict[str, Any]:
        return asdict(self)


def guess(records: Sequence[Record], scope: Scope, target: str) -> Guess | None:
    """Interpolate on the largest q, with the least degree that all the other records confirm."""
    # A theorem can give λ to a record that has no f(u).
    has_target = exact_lambda if target == "lambda" else confirmed_fit
    known = {r.q: r for r in records if r.q and has_target(r) and scope.holds(r)}
    sizes = sorted(known)
    for count in range(1, min(_MOST_DEGREE_IN_Q + 1, len(sizes) - LEAST_CONFIRMATIONS) + 1):
        used, others = sizes[-count:], sizes[:-count]
        if not _predicts_one_more([known[q] for q in sizes[-count - 1 :]], target):
            continue
        claim = _claim([known[q] for q in used], target)
        try:
            trial = build_conjecture(_definition(scope, scope.condition, target, claim))
        except InputError:
            continue
        failed = next(
            (q for q in sizes[::-1] if trial.judge(known[q], None).verdict != CONSISTENT), 0
        )
        confirmed = [q for q in others if q > failed]
        if failed <= _LARGEST_EXCEPTION and len(confirmed) >= LEAST_CONFIRMATIONS:
            conditions = [] if scope.condition == "all" else [scope.condition]
            condition = (
                " and ".join([*conditions, f">= {confirmed[0]}"]) if failed else scope.condition
            )
            comment = (
                f"# A guess: interpolated on q = {ranges_text(used)}, "
                f"then confirmed on q = {ranges_text(confirmed)}.\n"
            )
            certified = tuple(q for q in (*confirmed, *used) if known[q].certified)
            comment += f"# Certified records: {len(certified)} of {len(confirmed) + len(used)}.\n"
            text = comment + to_toml(_definition(scope, condition, target, claim))
            holds_for = str(Scope.parse(scope.patterns, condition))
            formula = list(claim.values())[1]
            return Guess(target, formula, holds_for, tuple(used), tuple(confirmed), text, certified)
    return None


def _predicts_one_more(records: Sequence[Record], target: str) -> bool:
    """A quick screen before SymPy: each coefficient's top divided difference must vanish."""
    sizes = [record.q or 0 for record in records]
    weights = [Fraction(1, prod(q - other for other in sizes if other != q)) for q in sizes]
    return not any(
        sum(map(mul, weights, column))
        for field in (
            ("minimal_polynomial",) if target == "lambda" else ("numerator", "denominator")
        )
        for column in zip_longest(*(getattr(record, field) for record in records), fillvalue=0)
    )


def _interpolated(records: Sequence[Record], field: str, variable: sympy.Symbol) -> sympy.Expr:
    rows = [(record.q, getattr(record, field)) for record in records]
    return sum(
        sympy.interpolate([(q, row[k] if k < len(row) else 0) for q, row in rows], _Q) * variable**k
        for k in range(max(len(row) for _, row in rows))
    )


def _factored(polynomial: sympy.Expr, variable: sympy.Symbol, *, descending: bool) -> str:
    """Factors that are polynomials in the variable and start with 1, their coefficients in q."""
    pieces = []
    for factor, power in sympy.factor_list(sympy.expand(polynomial), variable, _Q)[1]:
        terms = sympy.Poly(factor, variable).terms()
        terms = terms if descending else terms[::-1]
        multiples = [_term(sympy.cancel(c / terms[0][1]), str(variable), k) for (k,), c in terms]
        pieces.append(power_text(f"({signed_sum(multiples, CODE)})", power, CODE))
    return "*".join(pieces) or "1"


def _term(coefficient: sympy.Expr, variable: str, power: int) -> tuple[int, str]:
    """A term's sign, and the rest of it as code."""
    sign = -1 if sympy.LC(sympy.numer(coefficient), _Q) < 0 else 1
    size = sympy.expand(sign * coefficient)
    text = str(size).replace("**", "^")
    factor = f"({text})" if size.is_Add or "/" in text else "" if size == 1 else text
    return sign, "*".join(filter(None, (factor, power_text(variable, power, CODE))))


def _claim(records: Sequence[Record], target: str) -> dict[str, str]:
    if target == "lambda":
        text = _factored(_interpolated(records, "minimal_polynomial", _X), _X, descending=True)
        single = ")*(" not in text and text.endswith(")")
        return {"type": "root", "polynomial": text[1:-1] if single else text}
    top, bottom = (
        _factored(_interpolated(records, field, _U), _U, descending=False)
        for field in ("numerator", "denominator")
    )
    return {"type": "generating_function", "formula": f"{top} / ({bottom})"}


def _definition(scope: Scope, condition: str, target: str, claim: dict[str, str]) -> dict[str, Any]:
    pattern = scope.patterns[0]
    quantity = "λ" if target == "lambda" else "f(u)"
    words = [
        word
        for word in scope.condition.split()
        if word.isascii() and word.isalnum() and word != "all"
    ]
    return {
        "name": "-".join(["guess", pattern.lower(), *words, target])[:64],
        "statement": f"{quantity} of {pattern} has one formula, with coefficients polynomial in q.",
        "standing": "open",
        "scope": {"patterns": [pattern], "q": condition},
        "claim": claim,
    }
