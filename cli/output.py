"""Print JSON, tables and labelled lines."""

import json
import shutil
import sys
from collections.abc import Iterable, Sequence
from textwrap import TextWrapper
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

    cells = [["" if cell is None else str(cell) for cell in row] for row in rows]
    columns = list(zip(headings, *cells, strict=True))
    natural = [max(map(len, column)) for column in columns]
    longest = [max(map(len, " ".join(column).split()), default=0) for column in columns]
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for heading, width in zip(headings, _fitted(natural, longest), strict=True):
        table.add_column(Text(heading), width=width)
    for row in cells:
        table.add_row(*map(Text, row))
    console = Console(width=_UNWRAPPED_WIDTH)
    with console.capture() as captured:
        console.print(table)
    click.echo("\n".join(line.rstrip() for line in captured.get().splitlines()))


def screen_width() -> int:
    """In a pipe or a file nothing is wrapped."""
    return shutil.get_terminal_size().columns if sys.stdout.isatty() else _UNWRAPPED_WIDTH


def _fitted(natural: list[int], longest: list[int]) -> list[int]:
    """Narrow the roomiest columns until the table fits, but never split a word or a number."""
    widths = list(natural)
    for _ in range(sum(natural) + 2 * len(natural) - screen_width()):
        roomiest = max(range(len(widths)), key=lambda k: widths[k] - longest[k])
        widths[roomiest] = max(longest[roomiest], widths[roomiest] - 1)
    return widths


def print_fields(fields: Iterable[tuple[str, object]]) -> None:
    """Aligned names and values. A field whose value is None is left out."""
    wrapper = TextWrapper(
        screen_width(), subsequent_indent=" " * 21, break_long_words=False, break_on_hyphens=False
    )
    for name, value in fields:
        if value is not None:
            wrapper.initial_indent = f"  {name:<18} "
            click.echo(wrapper.fill(str(value)))


def note(message: str) -> None:
    click.echo(message, err=True)
