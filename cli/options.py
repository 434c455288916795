"""Options that several commands share."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

F = TypeVar("F", bound=Callable[..., Any])

db_option = click.option(
    "--db", metavar="PATH", help="The catalogue. [default: $BIRAT_DB, else ./catalogue.db]"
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


def reports(command: F) -> F:
    return db_option(json_option(command))


def sweeps(command: F) -> F:
    for option in reversed(_SWEEP_OPTIONS):
        command = option(command)
    return command
