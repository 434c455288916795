"""Find records by label, name, consecutive degrees or a decimal λ."""

import re
from collections.abc import Sequence

from sqlalchemy import ColumnElement, Text, and_, false, func, or_, select, type_coerce
from sqlalchemy.orm import Session

from birat.catalogue.models import MapRow, NameRow, RecordRow
from birat.catalogue.queries import IS_CURRENT, records_where
from birat.catalogue.record import Record
from birat.errors import InputError
from birat.integers import decimals
from birat.limits import MAX_NAME_LENGTH
from birat.maps.subjects import parse_label
from birat.series.analysis import confirmed_fit
from birat.series.terms_text import parse_terms
from birat.usertext import one_line

# The stored degrees must hold this many of the terms sought; f(u) may supply the rest.
_ANCHOR_TERMS = 3


def search(session: Session, query: str, limit: int | None = None) -> list[Record]:
    query = re.sub(r"^(?:λ|lambda)\s*[=≈]\s*", "", query.strip())
    if match := re.fullmatch(r"([0-9]{1,300})(?:\.([0-9]{1,300}))?(?:\.\.\.|…)?", query):
        return records_where(session, IS_CURRENT, _lambda_is(match[1], match[2] or ""), limit=limit)
    if re.match(r"[\[({\s]*[-+]?[0-9]+\s*[,;\s]\s*[-+0-9]", query):
        return by_degrees(session, parse_terms(query), limit)
    words = one_line(query, "the search", MAX_NAME_LENGTH).casefold()
    names = session.execute(select(NameRow.map_id, NameRow.name))
    named = MapRow.id.in_([owner for owner, name in names if words in name.casefold()][:20_000])
    if re.fullmatch(r"[-−+*^ 0-9²³⁴⁵⁶⁷⁸⁹]*x[-−+*^ 0-9x²³⁴⁵⁶⁷⁸⁹]+", words):
        raise InputError("a polynomial cannot be searched for: give its largest root as a decimal")
    try:
        labelled = MapRow.label == parse_label(query)
    except InputError:
        labelled = false()
    return records_where(session, IS_CURRENT, or_(labelled, named), limit=limit)


def _lambda_is(whole: str, decimals_given: str) -> ColumnElement[bool]:
    """λ, rounded or cut to the decimals given, is this number. A whole number must be exact."""
    value = float(f"{whole}.{decimals_given}")
    unit = 10.0 ** -len(decimals_given) if decimals_given else 0.0
    slack = value * 1e-14
    exact = RecordRow.lambda_analytic.between(
        value - unit / 2 - slack, value + unit * 0.999999 + slack
    )
    near = func.abs(RecordRow.lambda_numeric - value) <= RecordRow.lambda_uncertainty + unit
    return or_(exact, and_(RecordRow.lambda_analytic.is_(None), near))


def by_degrees(session: Session, terms: Sequence[int], limit: int | None = None) -> list[Record]:
    """Records whose degrees hold these consecutive terms, at any offset."""
    anchor = ",".join(f'"{term}"' for term in decimals(terms[:_ANCHOR_TERMS]))
    holds = func.instr(type_coerce(RecordRow.degrees, Text), anchor) > 0
    rows = session.execute(select(RecordRow.id, RecordRow.degrees).where(IS_CURRENT, holds))
    possible = [key for key, degrees in rows if degrees and _offsets(degrees, terms)]
    found: list[Record] = []
    for start in range(0, len(possible), 400):
        batch = records_where(session, RecordRow.id.in_(possible[start : start + 400]))
        found += [record for record in batch if _continues(record, terms)]
        if limit and len(found) >= limit:
            break
    return found[:limit]


def _offsets(degrees: Sequence[int], terms: Sequence[int]) -> list[int]:
    """Where the terms could start, judging by the degrees that they overlap."""
    last = len(degrees) - min(len(terms), _ANCHOR_TERMS)
    return [
        k for k in range(last + 1) if all(a == b for a, b in zip(degrees[k:], terms, strict=False))
    ]


def _continues(record: Record, terms: Sequence[int]) -> bool:
    degrees = record.degrees or ()
    fit = confirmed_fit(record)
    starts = _offsets(degrees, terms)
    if starts[0] + len(terms) <= len(degrees):
        return True
    if fit is None:
        return starts[0] == 0
    longer = fit.terms(len(degrees) + len(terms))
    return any(longer[k : k + len(terms)] == list(terms) for k in starts)
