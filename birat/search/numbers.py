"""A query as a decimal λ, or as consecutive degrees."""

import re
import shlex

from sqlalchemy import and_, func, or_
from sqlalchemy.orm import Session

from birat.catalogue.models import RecordRow
from birat.readers.terms_text import parse_terms
from birat.search.matching import Match, by_degrees
from birat.search.reading import QueryReading
from birat.util.integers import decimals

_MOST_COMMAND_LENGTH = 1000


def as_decimal(query: str) -> QueryReading | None:
    """λ, rounded or cut to the decimals given, is this number. A whole number must be exact."""
    match = re.fullmatch(r"([0-9]{1,300})(?:\.([0-9]{1,300}))?(?:\.\.\.|…)?", query)
    if match is None:
        return None
    value = float(f"{match[1]}.{match[2] or ''}")
    unit = 10.0 ** -len(match[2]) if match[2] else 0.0
    slack = value * 1e-14
    exact = RecordRow.lambda_analytic.between(
        value - unit / 2 - slack, value + unit * 0.999999 + slack
    )
    near = func.abs(RecordRow.lambda_numeric - value) <= RecordRow.lambda_uncertainty + unit
    return QueryReading(
        f"λ ≈ {match[1]}.{match[2]}" if match[2] else f"λ = {match[1]}",
        or_(exact, and_(RecordRow.lambda_analytic.is_(None), near)),
        advice="Try fewer decimals, or three consecutive degrees."
        if match[2]
        else f"A whole number must be λ exactly. For a size, try q={match[1]}.",
    )


def starts_like_sequence(query: str) -> bool:
    return bool(re.match(r"[\[({\s]*+[-+]?[0-9]++(?=\s*+[,;]|\s)\s*+[,;]?\s*+[-+0-9]", query))


def as_sequence(session: Session, query: str, limit: int | None) -> QueryReading:
    terms = parse_terms(query)
    matches = by_degrees(session, terms, limit)
    fit = shlex.join(["birat", "fit", ",".join(decimals(terms))])
    fit = fit if len(fit) <= _MOST_COMMAND_LENGTH else "birat fit"
    return QueryReading(
        f"{len(terms)} consecutive degree{'s' * (len(terms) > 1)}",
        records=tuple(match.record for match in matches),
        places={match.record.label: _place(match) for match in matches},
        advice=f"Try fewer terms, or earlier ones. `{fit}` looks for their generating function.",
    )


def _place(match: Match) -> str:
    _, offset, extra = match
    start = f"from n = {offset + extra}"
    if extra:
        start = f"after {extra} extra leading term{'s' * (extra > 1)}, {start}"
    return f"offset {offset}: {start}"
