"""Compute records and store them."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from pathlib import Path
from typing import TypedDict, Unpack

from birat.catalogue.database import Catalogue, Location, reading
from birat.catalogue.record import Record
from birat.conjectures.ledger import require_versions
from birat.conjectures.scope import EVERY_PATTERN
from birat.conjectures.toml_file import builtin_conjectures
from birat.curation.writing import open_for_writing, retract_run
from birat.errors import ComputationError, InputError
from birat.limits import MAX_CENSUS_Q, MAX_NAME_LENGTH, MAX_Q
from birat.maps.census import census
from birat.maps.families import Family, select_families
from birat.maps.formula_map import parse_map
from birat.maps.pattern_file import patterns_in, read_patterns
from birat.maps.subjects import Subject
from birat.runner.options import Options
from birat.runner.plan import request
from birat.runner.published import published_maps
from birat.runner.sweep import Progress, Sweep, run_sweep
from birat.usertext import as_text, one_line, whole_number


class Settings(TypedDict, total=False):
    """The keywords that every computing function takes. They match the flags of ``compute``."""

    db: Location
    method: str
    iterations: int | None
    seed: int | None
    force: bool
    jobs: int | None
    time_limit: float | None
    memory_limit: str | int | None
    scheduler: str | None
    progress: Progress | None


def _sweep(named: Iterable[tuple[Subject, str | None]], settings: Settings) -> Sweep:
    db, progress = settings.pop("db", None), settings.pop("progress", None)
    options = Options(**settings)  # type: ignore[misc]
    requests = [
        request(
            subject, options, [] if name is None else [one_line(name, "the name", MAX_NAME_LENGTH)]
        )
        for subject, name in named
    ]
    return run_sweep(requests, db, options, progress or Progress())


def _named(subjects: Sequence[Subject], name: str | None) -> list[tuple[Subject, str | None]]:
    if name is not None and len(subjects) > 1:
        raise InputError(f"a name belongs to one map, but {len(subjects)} were given")
    return [(subject, name) for subject in subjects]


def compute(pattern: str, q: int, **settings: Unpack[Settings]) -> Record:
    """The record of one family at one q, computed and stored unless the catalogue has it.

    >>> compute("CS", 7, method="singularity", db=":memory:").lambda_exact
    '(7 + 3√5)/2'
    """
    families = select_families(pattern, q)
    if len(families) > 1:
        raise InputError("compute takes one pattern and one q: compute_families takes several")
    sweep = _sweep(_named(families, None), settings)
    for label, reason in sweep.failures.items():
        raise ComputationError(f"{label}: {reason}")
    return sweep.records[0]


def compute_families(
    patterns: str | Iterable[str],
    sizes: str | int | Iterable[int],
    *,
    name: str | None = None,
    **settings: Unpack[Settings],
) -> Sweep:
    """Every listed family at every listed q, as in ``compute_families("G,S", "5-9")``."""
    return _sweep(_named(select_families(patterns, sizes), name), settings)


def compute_pattern(
    table: str | Iterable[Iterable[object]],
    *,
    name: str | None = None,
    refine: bool = False,
    **settings: Unpack[Settings],
) -> Sweep:
    """A pattern as rows of labels, or the patterns in a text such as ``"abb bcd bdc"``."""
    if not isinstance(table, str):
        table = "\n".join(map(as_text, table))
    return _sweep(_named(patterns_in(table, refine=refine), name), settings)


def compute_pattern_file(
    path: str | Path, *, name: str | None = None, refine: bool = False, **settings: Unpack[Settings]
) -> Sweep:
    """The patterns in a file. ``refine`` takes the coarsest admissible refinement of each."""
    return _sweep(_named(read_patterns(path, refine=refine), name), settings)


def compute_census(q: int, **settings: Unpack[Settings]) -> Sweep:
    """One pattern from each class of admissible q×q patterns."""
    return _sweep(((entry.subject, None) for entry in census(whole_number(q, "q"))), settings)


def compute_map(
    formulas: str | Iterable[object],
    variables: str | Sequence[str],
    values: Mapping[str, str | int | Fraction] | None = None,
    *,
    homogeneous: bool = False,
    name: str | None = None,
    **settings: Unpack[Settings],
) -> Sweep:
    """A rational map, as in ``compute_map("y, -x+y+a/y^2", "x,y", {"a": 7})``."""
    return _sweep(
        [(parse_map(as_text(formulas), as_text(variables), values, homogeneous=homogeneous), name)],
        settings,
    )


def compute_missing(conjecture: str, up_to: int, **settings: Unpack[Settings]) -> Sweep:
    """The cases in a conjecture's scope up to this q, and those that its claim compares with."""
    if conjecture in builtin_conjectures():
        found = builtin_conjectures()[conjecture]
    else:
        with reading(settings.get("db")) as session:
            found = require_versions(session, conjecture)[-1].conjecture
    if not 2 <= up_to <= max(MAX_Q.values()):
        raise InputError(f"q must be from 2 to the limit of {max(MAX_Q.values())}, not {up_to}")
    sizes = sorted(q for q in found.scope.sizes if q <= up_to)
    codes = dict.fromkeys(code for code in (found.claim.partner, *found.scope.families) if code)
    subjects: list[Subject] = [Family(code, q) for code in codes for q in sizes]
    if EVERY_PATTERN in found.scope.patterns:
        subjects += [entry.subject for q in sizes if q <= MAX_CENSUS_Q for entry in census(q)]
    return _sweep(_named(subjects, None), settings)


def populate(**settings: Unpack[Settings]) -> Sweep:
    """Compute all that the published catalogue holds, and compact the file."""
    db = settings.get("db")
    sweep = _sweep(published_maps(), settings)
    with Catalogue(db, "write") as catalogue:
        catalogue.compact()
    return sweep


def retract(run_id: str, reason: str, *, db: Location = None) -> Record:
    """Withdraw a run, which stays in the history, and return its map's new record."""
    with open_for_writing(db, "write") as catalogue, catalogue.writing() as session:
        return retract_run(session, run_id, reason)
