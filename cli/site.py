"""The commands that serve and publish the site."""

from typing import Any

import click

import birat

from .options import db_option, note_if_published, reports
from .output import note, print_json


@click.command()
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8001,
    show_default=True,
    help="0 picks a free port.",
)
@db_option
def serve(port: int, db: str | None) -> None:
    """Browse the catalogue on this machine, read-only.

    \b
    Example:
      birat serve --port 8001
    """
    note_if_published(db)
    birat.serve(
        port=port,
        db=db,
        on_ready=lambda address: click.echo(f"Serving on {address} (Ctrl-C stops)"),
    )


@click.command()
@click.argument("folder", metavar="DIR")
@click.option("--title", help="The catalogue's title.")
@click.option("--author", "authors", multiple=True, help="An author. Repeat it for each.")
@click.option("--licence", "--license", help="The licence, such as 'CC BY 4.0'.")
@click.option("--url", help="The address at which the snapshot will be served.")
@reports
def publish(folder: str, as_json: bool, **settings: Any) -> None:
    """Write a snapshot that plain Datasette serves.

    The title, authors, licence and address go into its footer and its citations.

    \b
    Example:
      birat publish site && datasette site
    """
    files = birat.publish(folder, **settings)
    if as_json:
        print_json({"files": list(map(str, files))})
    else:
        note(f"Wrote {folder}. Serve it with: datasette {folder}")


COMMANDS = (serve, publish)
