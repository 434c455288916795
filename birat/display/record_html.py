"""A record, or the fit of a sequence, typeset for a notebook."""

from collections import Counter
from collections.abc import Iterator, Sequence

from markupsafe import Markup

from birat.algebra.notation import MATHML, polynomial_text, quotient_text, radical_text
from birat.catalogue.record import Record
from birat.display import describe
from birat.display.markup import MOST_ROWS, code, facts, joined, known, math, panel, table
from birat.maps.formula_map import GENERATOR, FormulaMap
from birat.matrix_patterns.pattern import Pattern
from birat.series.analysis import Analysis, exact_lambda
from birat.util.integers import decimals
from birat.util.shown import clipped

_SHOWN_TERMS = 12
_MOST_MATRIX_ROWS = 10
# Browsers do not break a formula across lines, so a longer one is set as text, which wraps.
_TYPESET_WIDTH = 110


def terms_text(terms: Sequence[int], exact_through: int | None = None) -> str:
    """The first terms. Those past ``exact_through`` stand in brackets."""
    last = len(terms) if exact_through is None else exact_through
    texts = (
        text if len(text) <= 60 else f"{text[:20]}… ({len(text)} digits)"
        for text in decimals(terms[:_SHOWN_TERMS])
    )
    shown = ", ".join(text if n <= last else f"[{text}]" for n, text in enumerate(texts))
    return shown + f", … ({len(terms)} terms)" * (len(terms) > _SHOWN_TERMS)


def quotient(numerator: Sequence[int], denominator: Sequence[int]) -> Markup:
    text = quotient_text(numerator, denominator)
    if max(map(len, text.split(" / "))) > _TYPESET_WIDTH:
        return joined([text])
    return math(quotient_text(numerator, denominator, writer=MATHML))


def fit_facts(analysis: Analysis) -> Iterator[tuple[str, object]]:
    top, bottom = analysis.numerator, analysis.denominator
    yield "f(u)", known(top and bottom and quotient(top, bottom), describe.fit_known_by(analysis))
    if analysis.fit_status == "confirmed":
        yield "recurrence", analysis.recurrence
    if rate := exact_lambda(analysis):
        value: object = analysis.lambda_exact
        if rate.degree > 1:
            radical = rate.degree == 2 and math(radical_text(rate, MATHML))
            value = joined((radical, f"{analysis.lambda_digits}…"), " = ")
        yield "λ", known(value, describe.lambda_known_by(analysis))
        if rate.degree > 1:
            text = polynomial_text(rate.minimal_polynomial, "x", descending=True)
            yield "minimal polynomial", text
        yield "growth", describe.growth_text(analysis)


def matrix(pattern: Pattern) -> Markup:
    from birat.display.typeset import pattern_mathml

    return math(pattern_mathml(pattern))


def _map(mapping: FormulaMap, definition: str) -> Markup:
    from birat.display.typeset import map_mathml

    if len(definition) > 2 * _TYPESET_WIDTH:
        return code(f"({', '.join(mapping.variables)}) ↦ {definition}")
    lines: list[object] = [*map(math, map_mathml(mapping))]
    if mapping.is_algebraic:
        minimal = polynomial_text(mapping.field.minimal_polynomial, GENERATOR, descending=True)
        lines.append(f"where {minimal} = 0")
    return known(
        joined(lines, "<br>"), None if mapping.is_autonomous else "n advances at each step"
    )


def _definition(record: Record) -> Iterator[tuple[str, object]]:
    kind = record.kind
    if mapping := kind.formulas():
        yield "map", _map(mapping, str(kind.definition()))
        yield "generic", describe.generic_parameters(record)
        yield "written", code(record.spelling)
        yield "read as", record.read_as
    elif (corner := kind.picture(_MOST_MATRIX_ROWS)) and corner.q == record.q:
        yield "pattern", matrix(corner)
    else:
        yield "pattern", code(record.definition)


def _record_facts(record: Record) -> Iterator[tuple[str, object]]:
    yield "name", describe.names_text(record.names)
    yield from _definition(record)
    if record.degrees:
        terms = terms_text(record.degrees, record.exact_through)
        yield "degrees", known(terms, describe.degrees_known_by(record))
        if record.status != "disputed":
            yield from fit_facts(record)
    if record.lambda_numeric is not None and record.minimal_polynomial is None:
        yield "λ", known(describe.estimate_text(record), describe.estimate_known_by(record))
    yield "upper bound", describe.bound_text(record)
    yield from (("note", text) for text in (*record.notes, describe.line_warning(record)))


def record_html(record: Record) -> str:
    status = "" if record.status == "complete" else f", {record.status.upper()}"
    heading = f"{record.label}: {describe.title(record)} (version {record.version}{status})"
    return panel(heading, facts(_record_facts(record)))


def fit_html(analysis: Analysis, reading: str, *more: tuple[str, object]) -> str:
    rows = [("terms", known(terms_text(analysis.degrees or ()), reading)), *fit_facts(analysis)]
    if analysis.lambda_numeric is not None and analysis.minimal_polynomial is None:
        rows.append(("λ", known(describe.estimate_text(analysis), "estimated from these terms")))
    return panel("The fit of a sequence", facts([*rows, *more]))


def records_table(records: Sequence[Record]) -> Markup:
    rows = [
        (
            r.label,
            r.version,
            clipped(describe.names_text(r.names), 60),
            None if r.status == "complete" else r.status,
            describe.short_lambda(r),
            r.evidence,
            clipped(r.generating_function or "", 70)
            + " (tentative)" * (r.fit_status == "tentative"),
        )
        for r in records[:MOST_ROWS]
    ]
    return table(
        ("label", "version", "name", "status", "λ", "known by", "f(u)"), rows, len(records)
    )


def records_html(records: Sequence[Record]) -> str:
    counts = Counter(record.evidence for record in records).most_common()
    summary = ", ".join(f"{count} {evidence}" for evidence, count in counts)
    return panel(f"{describe.plural(len(records), 'record')}: {summary}", records_table(records))
