"""Find the records whose degrees a sequence follows, and at what offset."""

from collections.abc import Sequence
from typing import NamedTuple

from sqlalchemy import Text, func, select, type_coerce
from sqlalchemy.orm import Session

from birat.catalogue.models import RecordRow
from birat.catalogue.queries import IS_CURRENT, records_where
from birat.catalogue.record import Record
from birat.series.analysis import confirmed_fit
from birat.util.integers import decimals

# The stored degrees must hold this many of the terms sought; f(u) may supply the rest.
_ANCHOR_TERMS = 3
_MOST_EXTRA_TERMS = 3
# Once terms are set aside, this many different ones must be left, or twice as many in all.
_LEAST_TERMS_LEFT = 4


class Match(NamedTuple):
    """Term k of the sequence, counted from 0, is the record's d(k + offset) for k ≥ extra_terms."""

    record: Record
    offset: int
    extra_terms: int


def place_text(offset: int, extra: int, lead: str) -> str:
    """Where a match stands among a record's degrees. ``lead`` is the words before its first n."""
    skipped = f"after {extra} extra leading term{'s' * (extra > 1)}, " if extra else ""
    return f"offset {offset}: {skipped}{lead} n = {offset + extra}"


def by_degrees(session: Session, terms: Sequence[int], limit: int | None = None) -> list[Match]:
    """Records whose degrees hold these consecutive terms, at any offset.

    If none does, the fewest leading terms are set aside that give a match.
    """
    for extra in range(_MOST_EXTRA_TERMS + 1):
        rest = terms[extra:]
        if extra and not _is_distinctive(rest):
            break
        if found := _holding(session, rest, limit, extra):
            return found
    return []


def _is_distinctive(terms: Sequence[int]) -> bool:
    return len(set(terms)) >= _LEAST_TERMS_LEFT or len(terms) >= 2 * _LEAST_TERMS_LEFT


def _holding(session: Session, terms: Sequence[int], limit: int | None, extra: int) -> list[Match]:
    anchor = ",".join(f'"{term}"' for term in decimals(terms[:_ANCHOR_TERMS]))
    holds = func.instr(type_coerce(RecordRow.degrees, Text), anchor) > 0
    rows = session.execute(select(RecordRow.id, RecordRow.degrees).where(IS_CURRENT, holds))
    possible = [key for key, degrees in rows if degrees and _starts(degrees, terms)]
    found: list[Match] = []
    # Many records share their degrees, and a long expansion of f(u) is slow.
    starts: dict[object, int | None] = {}
    for first in range(0, len(possible), 400):
        for record in records_where(session, RecordRow.id.in_(possible[first : first + 400])):
            series = record.degrees, record.numerator, record.denominator, record.fit_status
            if series not in starts:
                starts[series] = _start(record, terms)
            start = starts[series]
            # Leading terms may stand before the record's d(0), or in its place, but not later:
            # a sequence that differs from the record further on is another sequence.
            if start is not None and not (extra and start > 1):
                found.append(Match(record, start - extra, extra))
        if limit and len(found) >= limit:
            break
    return found[:limit]


def _starts(degrees: Sequence[int], terms: Sequence[int]) -> list[int]:
    """Where the terms could start, judging by the degrees that they overlap."""
    last = len(degrees) - min(len(terms), _ANCHOR_TERMS)
    return [
        k for k in range(last + 1) if all(a == b for a, b in zip(degrees[k:], terms, strict=False))
    ]


def _start(record: Record, terms: Sequence[int]) -> int | None:
    """The least n from which the record's degrees, continued by its f(u), are the terms."""
    degrees = record.degrees or ()
    fit = confirmed_fit(record)
    starts = _starts(degrees, terms)
    if starts[0] + len(terms) <= len(degrees):
        return starts[0]
    if fit is None:
        return 0 if starts[0] == 0 else None
    longer = fit.terms(len(degrees) + len(terms))
    return next((k for k in starts if longer[k : k + len(terms)] == list(terms)), None)
