"""Print JSON, tables and labelled lines."""

import json
import sys
from collections.abc import Iterable, Sequence
from typing import Any

import click

_UNWRAPPED_WIDTH = 100_000


def print_json(value: Any) -> None:
    click.echo(json.dumps(value, indent=2, ensure_ascii=False, default=lambda item: item.to_json()))


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for number, heading in enumerate(headings):
        table.add_column(Text(heading), overflow="fold", no_wrap=number == 0)
    for row in rows:
        table.add_row(*(Text("" if cell is None else str(cell)) for cell in row))
    # In a pipe or a file, each row stays on one line.
    console = Console(width=None if sys.stdout.isatty() else _UNWRAPPED_WIDTH)
    with console.capture() as captured:
        console.print(table)
    click.echo("\n".join(line.rstrip() for line in captured.get().splitlines()))


def print_fields(fields: Iterable[tuple[str, object]]) -> None:
    """Aligned names and values. A field whose value is None is left out."""
    for name, value in fields:
        if value is not None:
            click.echo(f"  {name:<19}{value}")


def note(message: str) -> None:
    click.echo(message, err=True)
