"""Bring a catalogue to the current schema, in one transaction."""

import sqlite3
from importlib.resources import files
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

from sqlalchemy import Connection

from birat.catalogue import APPLICATION_ID
from birat.errors import InputError, StorageError, quoted

if TYPE_CHECKING:
    from alembic.config import Config

# Kept here so that opening a current catalogue need not load Alembic. A test holds it to the head.
SCHEMA_REVISION = "0001"


def script_directory() -> Path:
    return Path(str(files("birat_migrations")))


def alembic_config(connection: Connection | None = None) -> "Config":
    from alembic.config import Config

    config = Config()
    config.set_main_option("script_location", str(script_directory()).replace("%", "%%"))
    config.attributes["connection"] = connection
    return config


def stored_revision(connection: Connection, name: str) -> str | None:
    """The schema revision, or None for an empty file."""
    tables = connection.exec_driver_sql("SELECT name FROM sqlite_master").scalars().all()
    if not tables:
        return None
    ours = connection.exec_driver_sql("PRAGMA application_id").scalar() == APPLICATION_ID
    if ours and "alembic_version" in tables:
        revision = connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()
        if revision is not None:
            return str(revision)
    raise InputError(f"{name} is a SQLite file, but not a birat catalogue")


def require_known(revision: str, name: str) -> None:
    from alembic.script import ScriptDirectory

    scripts = ScriptDirectory.from_config(alembic_config())
    if revision not in {script.revision for script in scripts.walk_revisions()}:
        raise InputError(
            f"{name} has schema {quoted(revision)}, which is newer than this birat knows: "
            "upgrade birat to open it"
        )


def back_up(path: Path, revision: str) -> None:
    """Copy the catalogue to a new file beside it, rows still in the write-ahead log included."""
    names = (f"{path.name}.{revision}{f'-{n}' if n else ''}.bak" for n in count())
    target = next(path.with_name(name) for name in names if not path.with_name(name).exists())
    connection = sqlite3.connect(path)
    try:
        connection.execute("VACUUM INTO ?", (str(target),))
    except sqlite3.Error as error:
        target.unlink(missing_ok=True)
        raise StorageError(f"cannot back up {path} before upgrading it: {error}") from None
    finally:
        connection.close()


def upgrade(connection: Connection) -> None:
    """Run the migrations inside the caller's transaction, which must have foreign keys off."""
    from alembic import command

    try:
        command.upgrade(alembic_config(connection), "head")
    except Exception as error:
        cause = str(getattr(error, "orig", error)).partition("\n")[0]
        raise StorageError(
            f"the upgrade failed, and the catalogue is unchanged: {cause}"
        ) from error
    if connection.exec_driver_sql("PRAGMA foreign_key_check").first():
        raise StorageError("the upgrade would break a reference, so the catalogue is unchanged")
