"""Alter a table in a migration without losing its rows, its triggers or any view."""

from collections.abc import Iterator
from contextlib import contextmanager

from alembic import op
from alembic.operations import BatchOperations


@contextmanager
def rebuilt_table(name: str) -> Iterator[BatchOperations]:
    """Alembic's batch rebuild, which alone would drop the triggers and fail on the views."""
    connection = op.get_bind()
    dependents = connection.exec_driver_sql(
        "SELECT type, name, sql FROM sqlite_master WHERE type IN ('trigger', 'view') ORDER BY rowid"
    ).all()
    for kind, dependent, _ in reversed(dependents):
        quoted = dependent.replace('"', '""')
        connection.exec_driver_sql(f'DROP {kind} "{quoted}"')
    with op.batch_alter_table(name, recreate="always") as table:
        yield table
    for _, _, definition in dependents:
        connection.exec_driver_sql(definition)
