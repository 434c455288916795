"""Open a catalogue file, and run transactions on it."""

import os
import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from types import TracebackType
from typing import Literal, Self

from sqlalchemy import StaticPool, create_engine
from sqlalchemy.exc import DBAPIError
from sqlalchemy.orm import Session

from birat.catalogue import migrate
from birat.errors import InputError, StorageError

MEMORY = ":memory:"
# "browse" reads without ever changing the file, not even to upgrade it.
Access = Literal["browse", "read", "write", "create"]
Location = str | os.PathLike[str] | None

# A writer waits this long for another one, which is far longer than any transaction of ours.
_PATIENCE_SECONDS = 3600
SQLITE_HEADER = b"SQLite format 3\0"


def catalogue_path(db: Location) -> Path:
    return Path(db or os.environ.get("BIRAT_DB") or "catalogue.db").expanduser()


def is_writable(path: Path) -> bool:
    """SQLite needs the folder too, for its journal."""
    return os.access(path.parent, os.W_OK) and (not path.exists() or os.access(path, os.W_OK))


def is_frozen(path: Path) -> bool:
    """Whether the file must be read without locks, because SQLite could not make its side files."""
    return not is_writable(path) and not Path(f"{path}-wal").exists()


def file_uri(path: Path, *, create: bool = False) -> str:
    mode = "immutable=1" if is_frozen(path) else "mode=rwc" if create else "mode=rw"
    return f"{path.resolve().as_uri()}?{mode}"


def _check_path(path: Path, access: Access) -> None:
    if path.is_dir():
        raise InputError(f"{path} is a folder, not a catalogue file")
    if not path.parent.is_dir():
        raise InputError(f"the folder {path.parent} does not exist")
    if not path.exists() and access != "create":
        raise InputError(f"there is no catalogue at {path}: `birat compute` makes one")
    if access in ("write", "create") and not is_writable(path):
        where = f"the folder {path.parent}" if not os.access(path.parent, os.W_OK) else path
        raise InputError(f"{where} is read-only")
    # SQLite would take a one-byte file for an empty database, and overwrite it.
    if path.exists() and (not path.is_file() or 0 < path.stat().st_size < len(SQLITE_HEADER)):
        raise InputError(f"{path} is not a birat catalogue")


class Catalogue:
    """An open catalogue at the current schema. Use it in a ``with`` block."""

    def __init__(self, db: Location, access: Access = "read") -> None:
        self.path = catalogue_path(db)
        if str(self.path) == MEMORY:
            uri, access = "file::memory:", "create"
        else:
            try:
                _check_path(self.path, access)
            except OSError as error:
                raise InputError(f"cannot open {self.path}: {error.strerror}") from None
            uri = file_uri(self.path, create=access == "create")
        with self._plain_errors():
            # Transactions are begun by hand: only then does SQLite roll back DDL too.
            self._sqlite = sqlite3.connect(
                uri, uri=True, isolation_level=None, timeout=1, check_same_thread=False
            )
        self._engine = create_engine(
            "sqlite://", creator=lambda: self._sqlite, poolclass=StaticPool
        )
        try:
            self._prepare(access)
        except BaseException:
            self.close()
            raise

    def _prepare(self, access: Access) -> None:
        with self.reading() as session:
            revision = migrate.stored_revision(session.connection(), str(self.path))
        if revision is None and access != "create":
            raise InputError(f"{self.path} is empty, not a birat catalogue")
        if revision != migrate.SCHEMA_REVISION:
            if access == "browse":
                raise StorageError(
                    "the catalogue has another schema than this birat: publish it again"
                )
            self._upgrade(revision)
        with self._plain_errors():
            self._sqlite.execute("PRAGMA foreign_keys = ON")
            if access == "browse":
                self._sqlite.execute("PRAGMA query_only = ON")
            elif access != "read":
                self._patiently("PRAGMA journal_mode = WAL")

    def _upgrade(self, revision: str | None) -> None:
        if revision is not None:
            migrate.require_known(revision, str(self.path))
            if not is_writable(self.path):
                raise InputError(f"{self.path} needs an upgrade but is read-only: use a copy")
        with self.writing() as session:
            # Another process may have upgraded the file while this one waited for the lock.
            revision = migrate.stored_revision(session.connection(), str(self.path))
            if revision != migrate.SCHEMA_REVISION:
                if revision is not None:
                    migrate.back_up(self.path, revision)
                migrate.upgrade(session.connection())

    def _patiently(self, statement: str) -> None:
        """Wait for a lock in short spells, so that Ctrl-C is heard meanwhile."""
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while True:
            try:
                self._sqlite.execute(statement).fetchall()
                return
            except sqlite3.OperationalError as error:
                busy = error.sqlite_errorcode & 0xFF == sqlite3.SQLITE_BUSY
                if not busy or time.monotonic() > deadline:
                    raise
                time.sleep(0.01)

    @contextmanager
    def _plain_errors(self) -> Iterator[None]:
        try:
            yield
        except (DBAPIError, sqlite3.Error) as wrapped:
            error = getattr(wrapped, "orig", wrapped)
            code = getattr(error, "sqlite_errorcode", 0) & 0xFF
            if code == sqlite3.SQLITE_NOTADB:
                raise InputError(f"{self.path} is not a birat catalogue") from None
            if code in (sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_READONLY):
                raise InputError(
                    f"cannot write to {self.path}: it or its folder is read-only"
                ) from None
            if code in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR):
                raise StorageError(
                    f"cannot write to {self.path}: the disk is full or failing ({error}). "
                    "What was stored before is intact"
                ) from None
            raise StorageError(f"{self.path} is damaged or in use: {error}") from wrapped

    @contextmanager
    def _transaction(self, begin: str) -> Iterator[Session]:
        with self._plain_errors(), Session(self._engine, expire_on_commit=False) as session:
            session.connection()
            self._patiently(begin)
            self._patiently("SELECT count(*) FROM sqlite_master")
            yield session
            session.flush()
            self._patiently("COMMIT")

    @contextmanager
    def reading(self) -> Iterator[Session]:
        """One consistent view of the catalogue."""
        with self._transaction("BEGIN") as session:
            yield session

    @contextmanager
    def writing(self) -> Iterator[Session]:
        """All or nothing, with other writers kept waiting."""
        with self._transaction("BEGIN IMMEDIATE") as session:
            yield session

    def copy_to(self, target: Path) -> None:
        """Write a compact, consistent copy that needs no side files."""
        with self._plain_errors():
            self._sqlite.execute("VACUUM INTO ?", (str(target),))

    def compact(self) -> None:
        """Leave one small file with no write-ahead log, unless another process has it open."""
        with self._plain_errors():
            self._patiently("VACUUM")
            with suppress(sqlite3.OperationalError):
                self._sqlite.execute("PRAGMA journal_mode = DELETE")

    def close(self) -> None:
        self._engine.dispose()
        self._sqlite.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        trace: TracebackType | None,
    ) -> None:
        self.close()


@contextmanager
def reading(db: Location, access: Access = "read") -> Iterator[Session]:
    """Open a catalogue for one consistent view of it."""
    with Catalogue(db, access) as catalogue, catalogue.reading() as session:
        yield session
