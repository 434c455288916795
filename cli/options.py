"""Options that several commands share."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

from .output import note

F = TypeVar("F", bound=Callable[..., Any])

db_option = click.option(
    "--db",
    metavar="PATH",
    help="The catalogue, or :published:. [default: $BIRAT_DB, else ./catalogue.db]",
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
jobs_option = click.option(
    "--jobs", "-j", type=int, help="Worker processes. [default: one for each core]"
)
_SWEEP_OPTIONS = (
    jobs_option,
    click.option(
        "--time-limit", type=float, metavar="SECONDS", help="Stop each case after this long."
    ),
    click.option("--memory-limit", metavar="SIZE", help="Stop a case that uses more: 500M, 2G."),
    click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster."),
)


def note_if_published(db: str | None, *, falls_back: bool = True) -> None:
    """With no catalogue, say that the published one is used, or else how to ask for it."""
    from birat.catalogue.location import or_published

    if or_published(db) != db:
        note(
            "There is no ./catalogue.db, so this is from the published catalogue."
            if falls_back
            else "There is no ./catalogue.db. For the published evidence, add --db :published:"
        )


def reports(command: F) -> F:
    return db_option(json_option(command))


def sweeps(command: F) -> F:
    for option in reversed(_SWEEP_OPTIONS):
        command = option(command)
    return command
