"""Records as a mathematician wants to read them."""

from collections.abc import Iterator, Sequence

import click

from birat.algebra.notation import polynomial_text
from birat.catalogue.record import Record
from birat.display import describe
from birat.series.analysis import Analysis
from birat.util.integers import decimals

from .output import note, print_fields, print_table, screen_width

_SHOWN_DEGREES = 16
_LEAST_FORMULA_WIDTH, _TABLE_FORMULA_WIDTH = 24, 80


def terms_text(terms: Sequence[int], exact_through: int | None = None) -> str:
    """Terms past ``exact_through`` stand in brackets."""
    shown = decimals(terms[:_SHOWN_DEGREES])
    if exact_through is not None:
        shown[exact_through + 1 :] = [f"[{term}]" for term in shown[exact_through + 1 :]]
    return ", ".join(shown) + (f", … ({len(terms)} terms)" if len(terms) > _SHOWN_DEGREES else "")


def fit_fields(analysis: Analysis) -> Iterator[tuple[str, object]]:
    if analysis.generating_function:
        yield "f(u)", analysis.generating_function
    yield "" if analysis.generating_function else "f(u)", describe.fit_known_by(analysis)
    yield "recurrence", analysis.recurrence
    if analysis.minimal_polynomial:
        rational = len(analysis.minimal_polynomial) == 2
        yield "λ", analysis.lambda_exact
        yield "", None if rational else f"{analysis.lambda_digits}…"
        yield "", describe.lambda_known_by(analysis)
        yield (
            "minimal polynomial",
            polynomial_text(analysis.minimal_polynomial, "x", descending=True),
        )
        yield "growth", describe.growth_text(analysis)


def print_record(record: Record) -> None:
    status = "" if record.status == "complete" else f", {record.status.upper()}"
    click.echo(f"{record.label}: {describe.title(record)} (version {record.version}{status})")
    print_fields(
        [
            ("name", describe.names_text(record.names) or None),
            ("written", record.spelling),
            ("rows" if record.q else "map", record.definition),
            ("read as", record.read_as),
            ("generic", describe.generic_parameters(record)),
            ("described as", ", ".join(record.descriptions) or None),
            ("collections", ", ".join(record.collections) or None),
        ]
    )
    if record.degrees:
        print_fields(
            [
                ("degrees", terms_text(record.degrees, record.exact_through)),
                ("", describe.degrees_known_by(record)),
            ]
        )
        if record.status != "disputed":
            print_fields(fit_fields(record))
    if check := describe.estimate_check(record):
        print_fields([("check", check)])
    elif record.lambda_numeric is not None:
        estimate = f"{describe.estimate_text(record)}, {describe.estimate_known_by(record)}"
        print_fields([("numeric λ", estimate)])
    print_fields([("upper bound", describe.bound_text(record))])
    print_fields(("note", text) for text in (*record.notes, describe.line_warning(record)))
    if record.kind.formulas():
        print_fields(_atlas_fields(record))


def _atlas_fields(record: Record) -> Iterator[tuple[str, object]]:
    from birat.comparison.atlas_values import QUANTITIES, atlas_comparisons, atlas_member

    if (member := atlas_member(record)) is None:
        return
    sources = member.entry.sources
    yield "why it matters", member.entry.why
    for number, source in enumerate(sources, 1):
        yield f"source {number}", f"{source.citation} ({describe.EXTENTS[source.read]})"
        yield "", source.link
    for value, found in atlas_comparisons(record):
        place = f"source {sources.index(value.source) + 1}, {value.place}"
        yield "printed", f"{QUANTITIES[value.quantity]}: {value.printed} ({place})"
        yield "", f"{found.status}: {found.note}" if found.note else found.status


def _group(record: Record) -> str | None:
    return None if "families" in record.collections else record.group


def _summary(record: Record) -> str | None:
    formula = record.generating_function
    if formula and len(formula) > _TABLE_FORMULA_WIDTH:
        formula = "long: see `birat show`"
    return f"{formula} (tentative)" if record.fit_status == "tentative" else formula


def print_records(records: Sequence[Record]) -> None:
    if not records:
        click.echo("No records.")
        return
    columns: dict[str, Sequence[object]] = {
        "label": [r.label for r in records],
        "name": [describe.names_text(r.names) or _group(r) for r in records],
        "version": [r.version for r in records],
        "status": [None if r.status == "complete" else r.status for r in records],
        "λ": [describe.short_lambda(r) for r in records],
        "in radicals": [
            r.lambda_exact if len(r.minimal_polynomial or ()) == 3 else None for r in records
        ],
        "known by": [r.evidence for r in records],
        "f(u)": [_summary(r) for r in records],
    }
    shown = {heading: cells for heading, cells in columns.items() if any(cells)}
    taken = sum(
        2 + max(len(str(c)) for c in (h, *cells)) for h, cells in shown.items() if h != "f(u)"
    )
    if screen_width() - taken < _LEAST_FORMULA_WIDTH and "f(u)" in shown:
        del shown["f(u)"]
        note("f(u) does not fit this terminal; `birat show LABEL` prints it.")
    print_table(list(shown), zip(*shown.values(), strict=True))
