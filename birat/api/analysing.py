"""Mathematics that needs no catalogue."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from birat.catalogue.database import Location, catalogue_path, reading
from birat.catalogue.search import by_degrees
from birat.errors import InputError
from birat.integers import decimals
from birat.maps.census import PatternClass, census
from birat.series.analysis import Analysis, analysis_fields
from birat.series.estimate import estimate_growth
from birat.series.fit import fit_terms
from birat.series.pade_table import Approximant, pade_table
from birat.series.terms_text import parse_terms
from birat.usertext import as_text, read_text, whole_number

_NEXT_TERMS = 5


@dataclass(frozen=True, kw_only=True)
class SequenceFit(Analysis):
    """The fit of a user's sequence, what it predicts, and the labels of records that match."""

    next_terms: tuple[int, ...]
    matches: tuple[str, ...]
    approximants: tuple[Approximant, ...] | None

    def to_json(self) -> dict[str, Any]:
        table = (
            None if self.approximants is None else [asdict(entry) for entry in self.approximants]
        )
        return super().to_json() | {"next_terms": decimals(self.next_terms), "approximants": table}


def fit(terms: str | Iterable[int], *, table: bool = False, db: Location = None) -> SequenceFit:
    """Fit f(u) to a sequence. Matches are sought only if the catalogue exists.

    >>> fit("1, 9, 45, 189, 765, 3069, 12285, 49149, 196605, ...").generating_function
    '(1 + 2u)² / ((1 − u)(1 − 4u))'
    """
    degrees = parse_terms(as_text(terms))
    approximants = tuple(pade_table(degrees)) if table else None
    found = fit_terms(degrees)
    matches: tuple[str, ...] = ()
    if catalogue_path(db).exists():
        with reading(db) as session:
            matches = tuple(record.label for record in by_degrees(session, degrees))
    return SequenceFit(
        **analysis_fields(degrees, found, estimate_growth(degrees, noisy=False)),
        next_terms=tuple(found.terms(len(degrees) + _NEXT_TERMS)[len(degrees) :]) if found else (),
        matches=matches,
        approximants=approximants,
    )


def fit_file(path: str | Path, *, table: bool = False, db: Location = None) -> SequenceFit:
    """Fit the sequence in a file: a list of terms, or an OEIS b-file."""
    text = read_text(path)
    try:
        terms = parse_terms(text)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return fit(terms, table=table, db=db)


def patterns(q: int) -> list[PatternClass]:
    """The classes of admissible q×q patterns, for q ≤ 4."""
    return list(census(whole_number(q, "q")))
