"""Compare what the atlas's sources print with what a record shows."""

from fractions import Fraction

from flint import fmpz_poly

from birat.algebra.algebraic import largest_real_root
from birat.catalogue.record import Record
from birat.comparison.paper_values import AGREES, LAST_DIGIT, Comparison, same_quotient
from birat.conjectures.expression import Expression
from birat.literature.atlas import AtlasMap, atlas
from birat.literature.entry_file import PrintedValue
from birat.parsing.formula import parse_formula
from birat.series.analysis import confirmed_fit, estimated_lambda, exact_lambda
from birat.series.estimate import CONTRADICTION

DIFFERS, NUMERICALLY, UNDECIDED = "differs", "agrees numerically", "undecided"
QUANTITIES = {"lambda": "λ", "polynomial": "polynomial for λ", "f(u)": "f(u)"}


def compare_printed(value: PrintedValue, record: Record) -> Comparison:
    """A λ, an f(u), or a polynomial of which only the largest real root is compared."""
    compare = {"lambda": _decimal, "polynomial": _polynomial, "f(u)": _quotient}[value.quantity]
    outcome = (
        ("unknown", UNDECIDED, f"the record is {record.status}")
        if record.status in ("disputed", "retracted")
        else compare(value.printed, record)
    )
    return Comparison(value.place, record.label, value.quantity, value.printed, *outcome)


def atlas_comparisons(record: Record) -> list[tuple[PrintedValue, Comparison]]:
    """Each value that the atlas's sources print for this map, with its comparison."""
    member = atlas_member(record)
    printed = member.entry.printed if member else ()
    return [(value, compare_printed(value, record)) for value in printed]


def atlas_member(record: Record) -> AtlasMap | None:
    """Its entry. The atlas is not read for a pattern, which is never in it."""
    return atlas().get(record.label) if record.kind.formulas() else None


# Our value, the status and a note.
_Outcome = tuple[str, str, str | None]


def _quotient(printed: str, record: Record) -> _Outcome:
    if (fit := confirmed_fit(record)) is None:
        return "unknown", UNDECIDED, "no f(u) is confirmed here"
    same = same_quotient(printed, "u", fit.numerator, fit.denominator)
    return str(record.generating_function), AGREES if same else DIFFERS, None


def _decimal(printed: str, record: Record) -> _Outcome:
    places = len(printed.partition(".")[2])
    # A whole number claims to be exact.
    unit = Fraction(1, 10**places) if places else Fraction(0)
    if (exact := exact_lambda(record)) is None:
        return _against_estimate(float(printed), float(unit), record)
    computed, excess = exact.digits(places + 3), exact.enclosure().low - Fraction(printed)
    if abs(excess) <= unit / 2:
        return computed, AGREES, None
    if 0 < excess < unit:
        return computed, AGREES, "cut, not rounded"
    return computed, LAST_DIGIT if abs(excess) < 2 * unit else DIFFERS, None


def _polynomial(printed: str, record: Record) -> _Outcome:
    coefficients, _ = Expression(printed, parse_formula(printed, ["x"]), "x").quotient(0)
    root = largest_real_root(fmpz_poly(list(coefficients)))
    if root is None:
        return "unknown", UNDECIDED, "it has no real root"
    if (exact := exact_lambda(record)) is None:
        return _against_estimate(float(root), 0.0, record)
    if root == exact:
        return exact.digits(7), AGREES, "its largest root is λ, and only that is compared"
    return exact.digits(7), DIFFERS, f"its largest root is {float(root):.7f}"


def _against_estimate(value: float, unit: float, record: Record) -> _Outcome:
    if (estimate := estimated_lambda(record)) is None:
        return "unknown", UNDECIDED, "λ is not known here"
    distance = (abs(value - estimate.value) - unit) / estimate.uncertainty
    status = NUMERICALLY if distance <= 1 else DIFFERS if distance > CONTRADICTION else UNDECIDED
    return str(estimate), status, "our λ is only an estimate"
