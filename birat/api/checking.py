"""Add conjectures, check them, and guess new ones."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sqlalchemy.orm import Session

from birat.api.reading import list_records
from birat.catalogue.database import MEMORY, Location, catalogue_path, reading
from birat.conjectures import ledger, report
from birat.conjectures.conjecture import DEFAULT_CONJECTURE
from birat.conjectures.report import Check, ConjectureStatus
from birat.conjectures.scope import Scope
from birat.conjectures.toml_file import read_conjecture, to_toml
from birat.curation.writing import open_for_writing, require_own_name, store_conjecture
from birat.errors import InputError, quoted
from birat.matrix_patterns.families import family_code
from birat.util.shown import ShownList
from birat.util.usertext import as_text

if TYPE_CHECKING:
    from birat.conjectures.guess import Guess


@contextmanager
def _catalogue_or_builtins(db: Location) -> Iterator[Session]:
    """Before there is a catalogue, the built-in conjectures can still be read."""
    if db or catalogue_path(db).exists():
        with reading(db) as session:
            yield session
    else:
        with open_for_writing(MEMORY) as catalogue, catalogue.reading() as session:
            yield session


def _chosen(session: Session, name: str | None) -> list[ledger.StoredConjecture]:
    return (
        ledger.current_conjectures(session)
        if name is None
        else ledger.require_versions(session, as_text(name))[-1:]
    )


def check(conjecture: str | None = DEFAULT_CONJECTURE, *, db: Location = None) -> list[Check]:
    """The verdict of a conjecture on every current record. None stands for all conjectures."""
    with reading(db) as session:
        return ShownList(report.run_checks(session, _chosen(session, conjecture)))


def add_conjecture(path: str | Path, *, db: Location = None) -> ConjectureStatus:
    """Store a TOML file's conjecture, as a new version if its name is known, and judge it."""
    conjecture = read_conjecture(path)
    require_own_name(conjecture)
    with open_for_writing(db) as catalogue, catalogue.writing() as session:
        return report.statuses(session, [store_conjecture(session, conjecture)])[0]


def conjecture_status(name: str | None = None, *, db: Location = None) -> list[ConjectureStatus]:
    """The standing and the evidence of one conjecture, or of all."""
    with _catalogue_or_builtins(db) as session:
        return ShownList(report.statuses(session, _chosen(session, name)))


def conjecture_history(name: str, *, db: Location = None) -> list[dict[str, Any]]:
    """Each version of a conjecture, with its evidence and the verdicts that changed."""
    with _catalogue_or_builtins(db) as session:
        return report.conjecture_history(session, as_text(name))


def conjecture_file(name: str, *, db: Location = None) -> str:
    """The current version of a conjecture, as the TOML that ``add_conjecture`` reads."""
    with _catalogue_or_builtins(db) as session:
        return to_toml(_chosen(session, name)[0].conjecture.definition)


def guess_conjecture(
    pattern: str, q: str = "all", target: str | None = None, *, db: Location = None
) -> "list[Guess]":
    """Closed forms in q for ``lambda`` or ``f`` (by default both) that the records confirm."""
    from birat.conjectures.guess import guess

    if target not in (None, "lambda", "f"):
        raise InputError(f"unknown target {quoted(target)}: use lambda or f")
    scope = Scope.parse([family_code(as_text(pattern))], as_text(q))
    records = list_records(scope.patterns[0], db=db or catalogue_path(db))
    return [
        found
        for name in ([target] if target else ["lambda", "f"])
        if (found := guess(records, scope, name))
    ]
