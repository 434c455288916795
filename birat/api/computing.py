"""Compute records and store them."""

import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, TypedDict, Unpack

from birat.api.progress import watching
from birat.catalogue.database import Catalogue, Location, reading
from birat.catalogue.record import Record
from birat.conjectures.ledger import require_versions
from birat.conjectures.toml_file import builtin_conjectures
from birat.curation.writing import open_for_writing, retract_run
from birat.errors import ComputationError, InputError
from birat.kinds.kind import Subject
from birat.limits import MAX_NAME_LENGTH
from birat.matrix_patterns.families import select_families
from birat.matrix_patterns.groups import parse_group
from birat.parsing.map_reader import interpret
from birat.parsing.python_objects import spelling_of
from birat.parsing.spelling import Spelling
from birat.readers.pattern_file import Table, tables_in_file, tables_of
from birat.runner.missing import cases_of
from birat.runner.options import Options
from birat.runner.plan import request
from birat.runner.published import Wanted, census_members, group_members, published_maps
from birat.runner.steps import Steps
from birat.runner.sweep import Progress, Sweep, sweep_into
from birat.util.usertext import as_text, items_of, one_line, whole_number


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


def _sweep(wanted: Iterable[Wanted], settings: Settings) -> Sweep:
    return _sweep_found(lambda _: wanted, settings)


def _sweep_found(find: Callable[[Steps], Iterable[Wanted]], settings: Settings) -> Sweep:
    """Find the cases within the limits, and run them. A step that is cut short is a failure."""
    given: dict[str, Any] = {k: v for k, v in settings.items() if k not in ("db", "progress")}
    options = Options(**given)
    with watching(settings.get("progress"), "Computing") as progress:
        with Steps(options.limits, progress) as steps:
            requests = [
                request(
                    subject,
                    options,
                    [] if name is None else [one_line(name, "the name", MAX_NAME_LENGTH)],
                    spelling,
                )
                for subject, name, spelling in find(steps)
            ]
        sweep = sweep_into(settings.get("db"), requests, options, progress)
    return replace(sweep, failures=steps.failures | sweep.failures)


def _check_name(name: str | None, count: int) -> None:
    if name is not None and count > 1:
        raise InputError(f"a name belongs to one map, but {count} were given")


def _named(subjects: Sequence[Subject], name: str | None) -> list[Wanted]:
    _check_name(name, len(subjects))
    return [Wanted(subject, name) for subject in subjects]


def _labelled(
    tables: Sequence[Table], accounts: Sequence[str], name: str | None, refine: bool, steps: Steps
) -> list[Wanted]:
    """What was read is said only once it is accepted, so that a refusal stays one line."""
    _check_name(name, len(tables))
    subjects = [
        steps.attempt(f"finding the label of {table.place}", partial(table.identified, refine))
        for table in tables
    ]
    for account in accounts:
        steps.progress.noted(account)
    return [Wanted(subject, name) for subject in subjects if subject]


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
    accounts: list[str] = []
    tables = tables_of(table, accounts.append)
    return _sweep_found(partial(_labelled, tables, accounts, name, refine), settings)


def compute_pattern_file(
    path: str | Path, *, name: str | None = None, refine: bool = False, **settings: Unpack[Settings]
) -> Sweep:
    """The patterns in a file. ``refine`` takes the coarsest admissible refinement of each."""

    def find(steps: Steps) -> list[Wanted]:
        accounts: list[str] = []
        with tables_in_file(path, accounts.append) as tables:
            return _labelled(tables, accounts, name, refine, steps)

    return _sweep_found(find, settings)


def compute_census(q: int, *, cyclic: bool = False, **settings: Unpack[Settings]) -> Sweep:
    """One pattern from each class of admissible q×q patterns, or of the cyclic ones."""
    return _sweep_found(partial(census_members, whole_number(q, "q"), bool(cyclic)), settings)


def compute_group(
    groups: str | Iterable[str], *, name: str | None = None, **settings: Unpack[Settings]
) -> Sweep:
    """The pattern g⁻¹h of a group such as ``"D5"`` or ``"Z2 x S3"``, or of several."""
    names = [groups] if (listed := items_of(groups)) is None else listed
    parsed = [parse_group(as_text(group)) for group in names]
    _check_name(name, len(parsed))
    return _sweep_found(
        lambda steps: (Wanted(w.subject, name) for w in group_members(parsed, steps)), settings
    )


def _sweep_spelled(spelling: Spelling, name: str | None, settings: Settings) -> Sweep:
    understood = interpret(spelling)
    for doubt in understood.doubts():
        warnings.warn(doubt, stacklevel=3)

    def find(steps: Steps) -> Iterator[Wanted]:
        yield Wanted(understood.mapping, name, spelling)
        # Only now that the request is accepted, so that a refusal stays one line.
        steps.progress.noted(f"Read as: {understood}")

    return _sweep_found(find, settings)


def compute_map(
    formulas: object,
    variables: object = None,
    values: Mapping[Any, object] | None = None,
    *,
    homogeneous: bool = False,
    index: object = None,
    where: object = None,
    name: str | None = None,
    **settings: Unpack[Settings],
) -> Sweep:
    """A rational map, as in ``compute_map("y, -x+y+a/y^2", "x,y", {"a": 7})``."""
    spelling = spelling_of("map", formulas, variables, values, where, index, homogeneous)
    return _sweep_spelled(spelling, name, settings)


def compute_recurrence(
    equations: object,
    values: Mapping[Any, object] | None = None,
    *,
    where: object = None,
    variables: object = None,
    index: object = None,
    name: str | None = None,
    **settings: Unpack[Settings],
) -> Sweep:
    """A recurrence or a system, as in ``compute_recurrence("x[n+1]*x[n-1] = x[n] + a")``."""
    spelling = spelling_of("recurrence", equations, variables, values, where, index)
    return _sweep_spelled(spelling, name, settings)


def compute_missing(
    conjecture: str, up_to: int | None = None, **settings: Unpack[Settings]
) -> Sweep:
    """The cases in a conjecture's scope up to this q, and those that its claim compares with.

    The maps in a scope are those of the atlas, and need no ``up_to``.
    """
    if conjecture in builtin_conjectures():
        found = builtin_conjectures()[conjecture]
    else:
        with reading(settings.get("db")) as session:
            found = require_versions(session, conjecture)[-1].conjecture
    return _sweep_found(partial(cases_of, found, up_to), settings)


def populate(**settings: Unpack[Settings]) -> Sweep:
    """Bring a catalogue up to all that the published one holds, and compact the file."""
    db = settings.get("db")
    sweep = _sweep_found(published_maps, settings)
    if sweep.computed:
        with Catalogue(db, "write") as catalogue:
            catalogue.compact()
    return sweep


def retract(run_id: str, reason: str, *, db: Location = None) -> Record:
    """Withdraw a run, which stays in the history, and return its map's new record."""
    with open_for_writing(db, "write") as catalogue, catalogue.writing() as session:
        return retract_run(session, run_id, reason)
