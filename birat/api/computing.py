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
from birat.display import record_html, sweep_html  # noqa: F401 (notebook displays)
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
    """The keywords that every computing function takes. ``compute`` describes them."""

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


def _sweep_found(find: Callable[[Steps], Iterable[Wanted]], settings: Settings) -> Sweep:
    """Find the cases within the limits, and run them. A step that is cut short is a failure."""
    given: dict[str, Any] = {k: v for k, v in settings.items() if k not in ("db", "progress")}
    options = Options(**given)
    with watching(settings.get("progress"), "Computing") as progress:
        steps = Steps(options.limits, progress)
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


def _sweep_named(subjects: Sequence[Subject], name: str | None, settings: Settings) -> Sweep:
    _check_name(name, len(subjects))
    return _sweep_found(lambda _: [Wanted(subject, name) for subject in subjects], settings)


def _labelled(
    tables: Sequence[Table], accounts: Sequence[str], name: str | None, refine: bool, steps: Steps
) -> list[Wanted]:
    """Label the tables. What was read is reported last, so that a refusal stays one line."""
    _check_name(name, len(tables))
    subjects = [
        steps.attempt(f"finding the label of {table.place}", partial(table.identified, refine))
        for table in tables
    ]
    for account in accounts:
        steps.progress.noted(account)
    return [Wanted(subject, name) for subject in subjects if subject]


def compute(pattern: str, q: int, **settings: Unpack[Settings]) -> Record:
    """Compute and store the family ``pattern`` (G, S, C or CS) of size ``q``, unless it is stored.

    Returns its Record, or raises ComputationError. Every computing function takes these
    ``settings``:

    ``db``            the catalogue: a path, or ":memory:" to keep nothing. The default is
                      $BIRAT_DB, or else ./catalogue.db. Functions that read also take ":published:"
    ``method``        "singularity", "line" or "height". The default, "all", uses the last two to
                      check the first
    ``iterations``    how many to compute directly, in place of the default depth
    ``seed``          of the random draws
    ``force``         run even if the catalogue has the result
    ``jobs``          the number of worker processes; by default one for each core
    ``time_limit``    seconds for each case
    ``memory_limit``  for each case: megabytes, or text such as "2G"
    ``scheduler``     the address of a Dask scheduler
    ``progress``      a Progress, which receives events as the work goes on

    >>> import birat
    >>> birat.compute("CS", 7, method="singularity", db=":memory:").lambda_exact
    '(7 + 3√5)/2'
    """
    families = select_families(pattern, q)
    if len(families) > 1:
        raise InputError("compute takes one pattern and one q: compute_families takes several")
    sweep = _sweep_named(families, None, settings)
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
    """Compute each of the families ``patterns`` at each q in ``sizes``. Returns a Sweep.

    ``name`` names the record, if there is only one. ``settings``: see ``help(birat.compute)``.

    >>> import birat
    >>> sweep = birat.compute_families("C", "5-6", method="singularity", jobs=1, db=":memory:")
    >>> [record.lambda_exact for record in sweep.records]
    ['(7 + 3√5)/2', '7 + 4√3']
    """
    return _sweep_named(select_families(patterns, sizes), name, settings)


def compute_pattern(
    table: str | Iterable[Iterable[object]],
    *,
    name: str | None = None,
    refine: bool = False,
    **settings: Unpack[Settings],
) -> Sweep:
    """Compute the patterns in ``table``: rows of labels, or their text. Returns a Sweep.

    ``refine`` replaces a pattern that is not admissible by its coarsest admissible refinement.
    ``name`` names the record, if there is only one. ``settings``: see ``help(birat.compute)``.

    >>> import birat
    >>> birat.compute_pattern("abc cab bca", method="singularity", db=":memory:").records[0].label
    'C.3'
    """
    accounts: list[str] = []
    tables = tables_of(table, accounts.append)
    return _sweep_found(partial(_labelled, tables, accounts, name, refine), settings)


def compute_pattern_file(
    path: str | Path, *, name: str | None = None, refine: bool = False, **settings: Unpack[Settings]
) -> Sweep:
    """Compute the patterns in the file ``path``. Returns a Sweep.

    ``name``, ``refine``: as in ``compute_pattern``. ``settings``: see ``help(birat.compute)``.

    >>> import birat, pathlib
    >>> _ = pathlib.Path("pattern.txt").write_text("abc cab bca")
    >>> birat.compute_pattern_file("pattern.txt", method="singularity", db=":memory:").computed
    1
    """

    def find(steps: Steps) -> list[Wanted]:
        accounts: list[str] = []
        with tables_in_file(path, accounts.append) as tables:
            return _labelled(tables, accounts, name, refine, steps)

    return _sweep_found(find, settings)


def compute_census(q: int, *, cyclic: bool = False, **settings: Unpack[Settings]) -> Sweep:
    """Compute every admissible pattern of size ``q``, up to relabelling. Returns a Sweep.

    ``cyclic`` keeps to the cyclic patterns. ``settings``: see ``help(birat.compute)``.

    >>> import birat
    >>> birat.compute_census(2, method="singularity", jobs=1, db=":memory:").computed
    4
    """
    return _sweep_found(partial(census_members, whole_number(q, "q"), bool(cyclic)), settings)


def compute_group(
    groups: str | Iterable[str], *, name: str | None = None, **settings: Unpack[Settings]
) -> Sweep:
    """Compute the pattern g⁻¹h of each of ``groups``, such as "Z2 x S3". Returns a Sweep.

    ``name`` names the record, if there is only one. ``settings``: see ``help(birat.compute)``.

    >>> import birat
    >>> birat.compute_group("Z5", method="singularity", db=":memory:").records[0].label
    'C.5'
    """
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
        # Reported after the request is accepted, so that a refusal stays one line.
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
    """Compute the rational map ``formulas``, given as text or SymPy objects. Returns a Sweep.

    ``variables`` lists its variables, unless the formulas name them. ``values`` maps parameters to
    numbers; the others are generic. ``homogeneous`` says that the coordinates are projective.
    ``index`` is a letter that advances at each step, and ``where`` has laws for coefficients, such
    as "a[n+2] = a[n]". ``name`` names the record. ``settings``: see ``help(birat.compute)``.

    >>> import birat
    >>> sweep = birat.compute_map("y, (y+1)/x", "x,y", method="singularity", db=":memory:")
    >>> sweep.records[0].degrees[:6]
    (1, 2, 2, 2, 2, 1)
    """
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
    """Compute the recurrence or system ``equations``, as text or SymPy objects. Returns a Sweep.

    ``variables`` names the unknown sequences and ``index`` their index, where these are not clear.
    ``values``, ``where`` and ``name`` are as in ``compute_map``.
    ``settings``: see ``help(birat.compute)``.

    >>> import birat
    >>> equation = "x[n+1] + x[n-1] = x[n] + a/x[n]^2"
    >>> birat.compute_recurrence(equation, method="singularity", db=":memory:").records[0].entropy
    0.962423650119
    """
    spelling = spelling_of("recurrence", equations, variables, values, where, index)
    return _sweep_spelled(spelling, name, settings)


def compute_missing(
    conjecture: str, up_to: int | None = None, **settings: Unpack[Settings]
) -> Sweep:
    """Compute the cases in the scope of the named ``conjecture``. Returns a Sweep.

    ``up_to`` is the largest q; a scope of maps is the atlas, and needs none. The cases that the
    claim compares with are computed too. ``settings``: see ``help(birat.compute)``.

    >>> import birat
    >>> sweep = birat.compute_missing("cs-prime", 5, method="singularity", jobs=1, db=":memory:")
    >>> [record.label for record in sweep.records]
    ['CS.3', 'CS.5']
    """
    if conjecture in builtin_conjectures():
        found = builtin_conjectures()[conjecture]
    else:
        with reading(settings.get("db")) as session:
            found = require_versions(session, conjecture)[-1].conjecture
    return _sweep_found(partial(cases_of, found, up_to), settings)


def populate(**settings: Unpack[Settings]) -> Sweep:
    """Compute what a catalogue lacks of the published one, and compact it. Returns a Sweep.

    From nothing this takes minutes. ``settings``: see ``help(birat.compute)``.

    >>> import birat
    >>> birat.populate(db="demo.db").failures  # doctest: +SKIP
    {}
    """
    db = settings.get("db")
    sweep = _sweep_found(published_maps, settings)
    if sweep.computed:
        with Catalogue(db, "write") as catalogue:
            catalogue.compact()
    return sweep


def retract(run_id: str, reason: str, *, db: Location = None) -> Record:
    """Withdraw the run ``run_id`` from the catalogue ``db``. Returns its map's new Record.

    The run stays in the history, with the ``reason``.

    >>> import birat
    >>> record = birat.compute("C", 5, method="singularity", db="trial.db")
    >>> birat.retract(record.run_ids[0], "a faulty machine", db="trial.db").status
    'retracted'
    """
    with open_for_writing(db, "write") as catalogue, catalogue.writing() as session:
        return retract_run(session, run_id, reason)
