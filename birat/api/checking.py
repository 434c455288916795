"""Add conjectures, check them, and guess new ones."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sqlalchemy.orm import Session

from birat.catalogue.database import MEMORY, Location, catalogue_path, reading
from birat.catalogue.models import MapRow
from birat.catalogue.queries import current_records
from birat.conjectures import ledger, report
from birat.conjectures.conjecture import DEFAULT_CONJECTURE
from birat.conjectures.report import Check, ConjectureStatus
from birat.conjectures.scope import Scope
from birat.conjectures.toml_file import read_conjecture, to_toml
from birat.curation.writing import open_for_writing, require_own_name, store_conjecture
from birat.display import conjecture_html  # noqa: F401 (notebook displays)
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
    """Judge every current record of the catalogue ``db`` by the named ``conjecture``.

    None stands for all conjectures. Returns a list of Checks, each with a ``label``, a ``verdict``,
    and the values ``expected`` and ``observed``.

    >>> import birat
    >>> _ = birat.compute("C", 5, method="singularity", db="demo.db")
    >>> birat.check("paper", db="demo.db")
    [<Check of paper on C.5: consistent, certified>]
    """
    with reading(db) as session:
        return ShownList(report.run_checks(session, _chosen(session, conjecture)))


def add_conjecture(path: str | Path, *, db: Location = None) -> ConjectureStatus:
    """Store the conjecture of the TOML file ``path`` in the catalogue ``db``, and judge it.

    A name that is already there gets a new version. Returns its ConjectureStatus.

    >>> import birat, pathlib
    >>> _ = pathlib.Path("quadratic.toml").write_text('''
    ... name = "quadratic"
    ... statement = "The dynamical degree of CS has degree at most 2."
    ... scope.patterns = ["CS"]
    ... claim = {type = "minimal_degree", at_most = 2}''')
    >>> birat.add_conjecture("quadratic.toml", db=":memory:").version
    1
    """
    conjecture = read_conjecture(path)
    require_own_name(conjecture)
    with open_for_writing(db) as catalogue, catalogue.writing() as session:
        return report.statuses(session, [store_conjecture(session, conjecture)])[0]


def conjecture_status(name: str | None = None, *, db: Location = None) -> list[ConjectureStatus]:
    """Returns a list with the ConjectureStatus of the conjecture ``name``, or of each conjecture.

    Its ``standing`` is what the literature says, and its ``evidence`` what the catalogue ``db``
    shows.

    >>> import birat
    >>> birat.conjecture_status("cs-prime", db=":published:")[0].standing
    'proved'
    """
    with _catalogue_or_builtins(db) as session:
        return ShownList(report.statuses(session, _chosen(session, name)))


def conjecture_history(name: str, *, db: Location = None) -> list[dict[str, Any]]:
    """Returns a dict for each version of the conjecture ``name`` in the catalogue ``db``.

    Each has that version's evidence, and the verdicts that changed.

    >>> import birat
    >>> birat.conjecture_history("cs-prime", db=":published:")[0]["version"]
    1
    """
    with _catalogue_or_builtins(db) as session:
        return report.conjecture_history(session, as_text(name))


def conjecture_file(name: str, *, db: Location = None) -> str:
    """Returns the conjecture ``name`` of the catalogue ``db``, as TOML for ``add_conjecture``.

    >>> import birat
    >>> birat.conjecture_file("paper", db=":published:").splitlines()[0]
    'name = "paper"'
    """
    with _catalogue_or_builtins(db) as session:
        return to_toml(_chosen(session, name)[0].conjecture.definition)


def guess_conjecture(
    pattern: str, q: str = "all", target: str | None = None, *, db: Location = None
) -> "list[Guess]":
    """Find closed forms in q that the records of the family ``pattern`` in ``db`` confirm.

    ``q`` is a condition such as "odd prime". ``target`` is "lambda" or "f"; by default both.
    Returns a list of Guesses, each with a ``formula``, and the ``toml`` of a conjecture.

    >>> import birat
    >>> birat.guess_conjecture("C", "5..12", "lambda", db=":published:")[0].formula
    'x^2 - (q^2 - 4*q + 2)*x + 1'
    """
    from birat.conjectures.guess import guess

    if target not in (None, "lambda", "f"):
        raise InputError(f"unknown target {quoted(target)}: use lambda or f")
    scope = Scope.parse([family_code(as_text(pattern))], as_text(q))
    with reading(db) as session:
        records = current_records(session, MapRow.pattern == scope.patterns[0])
    return [
        found
        for name in ([target] if target else ["lambda", "f"])
        if (found := guess(records, scope, name))
    ]
