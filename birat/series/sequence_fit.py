"""All the long work on a user's sequence, in one call that a worker process can make."""

from typing import Any

from birat.readers.terms_text import Reading, read_terms
from birat.series.analysis import analysis_fields
from birat.series.estimate import estimate_rate
from birat.series.fit import fit_terms
from birat.series.pade_table import pade_table

_NEXT_TERMS = 5
# Up to this many digits, the work is over in about the time that a worker takes to start.
_MOST_QUICK_DIGITS = 5000


def is_large(source: Reading | str) -> bool:
    if isinstance(source, str):
        return len(source) > _MOST_QUICK_DIGITS
    return sum(2 + term.bit_length() // 3 for term in source.terms) > _MOST_QUICK_DIGITS


def fit_fields(source: Reading | str, table: bool) -> dict[str, Any]:
    """The fields of a ``SequenceFit`` that need no catalogue."""
    degrees, first_index, account = read_terms(source) if isinstance(source, str) else source
    approximants = tuple(pade_table(degrees)) if table else None
    found = fit_terms(degrees)
    following = found.terms(len(degrees) + _NEXT_TERMS)[len(degrees) :] if found else ()
    return analysis_fields(degrees, found, estimate_rate(degrees, noisy=False)) | {
        "next_terms": tuple(following),
        "approximants": approximants,
        "reading": account,
        "first_index": first_index or 0,
    }
