"""The commands that fit sequences, list patterns and follow the paper."""

from itertools import groupby
from typing import TYPE_CHECKING

import click

import birat

from .options import jobs_option, reports
from .output import print_fields, print_json, print_table

if TYPE_CHECKING:
    from birat.paper.reproduce import Reproduction


@click.command()
@click.argument("terms", nargs=-1)
@click.option("--file", metavar="FILE", help="A list of terms, or an OEIS b-file.")
@click.option("--table", is_flag=True, help="Show every Padé approximant, and why each fails.")
@reports
def fit(
    terms: tuple[str, ...], file: str | None, table: bool, db: str | None, as_json: bool
) -> None:
    """Fit a rational f(u) to a sequence of degrees.

    \b
    Example:
      birat fit 1,9,45,189,765,3069,12285,49149,196605 --table
    """
    from birat.display.describe import estimate_text

    from .record_text import fit_fields, terms_text

    if bool(terms) == (file is not None):
        raise click.UsageError("give the terms or --file, as in: birat fit 1,2,4,8,16,32")
    if file is None:
        found = birat.fit(" ".join(terms), table=table, db=db)
    else:
        found = birat.fit_file(file, table=table, db=db)
    if as_json:
        print_json(found)
        return
    estimated = found.lambda_numeric is not None and found.lambda_analytic is None
    print_fields(
        [
            ("terms", terms_text(found.degrees or ())),
            *fit_fields(found),
            (
                "numeric λ",
                f"{estimate_text(found)}, estimated from these terms" if estimated else None,
            ),
            (
                "next terms",
                f"{terms_text(found.next_terms)}, by the fit" if found.next_terms else None,
            ),
            ("matching records", ", ".join(found.matches) or "none"),
        ]
    )
    if found.approximants:
        click.echo()
        print_table(
            ("[N/M]", "verdict", "why", "f(u)"),
            (
                (
                    f"[{a.numerator_degree}/{a.denominator_degree}]",
                    "accepted" if a.accepted else "rejected",
                    a.reason,
                    a.generating_function,
                )
                for a in found.approximants
            ),
        )


@click.command()
@click.argument("q", type=int)
@reports
def patterns(q: int, db: str | None, as_json: bool) -> None:
    """List every admissible pattern of size Q ≤ 4, up to relabelling.

    \b
    Example:
      birat patterns 3
    """
    classes = birat.patterns(q)
    if as_json:
        print_json(classes)
        return
    columns = ("label", "rows", "classes", "orbit_size")
    print_table(
        [c.replace("_", " ") for c in columns],
        ([entry.to_json()[c] for c in columns] for entry in classes),
    )
    click.echo(
        f"\n{sum(entry.orbit_size for entry in classes)} admissible patterns "
        f"in {len(classes)} classes"
    )


@click.command()
@click.argument("pattern")
@click.argument("q")
@click.option(
    "--half-steps", type=int, default=12, show_default=True, help="The length of the table."
)
@reports
def singularities(pattern: str, q: str, half_steps: int, db: str | None, as_json: bool) -> int:
    """Explain a family's degrees by the orbits of its singularities.

    \b
    Example:
      birat singularities CS 9
    """
    from .explanation_text import print_explanation
    from .progress import showing_progress

    with showing_progress() as progress:
        found = birat.singularities(pattern, q, half_steps=half_steps, progress=progress)
    if as_json:
        print_json(found)
    else:
        print_explanation(found, half_steps)
    failed = (found.recurrence and not found.recurrence.agrees_with_germs) or (
        found.guessed_equation and not found.guessed_equation.holds
    )
    return int(bool(failed))


@click.command()
@click.option(
    "--format",
    "style",
    type=click.Choice(["text", "markdown", "latex", "json"]),
    default="text",
    show_default=True,
)
@click.option(
    "--deep", is_flag=True, help="Also reach the paper's depths by the line and height methods."
)
@jobs_option
@reports
def reproduce(style: str, deep: bool, jobs: int | None, db: str | None, as_json: bool) -> int:
    """Recompute the paper's tables, and flag each difference.

    Exits 1 if a difference is unexplained.

    \b
    Example:
      birat reproduce --format markdown
    """
    from .progress import showing_progress

    with showing_progress() as progress:
        result = birat.reproduce(deep=deep, jobs=jobs, db=db, progress=progress)
    if as_json or style == "json":
        print_json(result)
    else:
        _print_reproduction(result, style)
    return int("unexplained" in result.counts)


def _print_reproduction(result: "Reproduction", style: str) -> None:
    from birat.display.tables import latex_table, latex_text, markdown_table
    from birat.paper.comparison import DIFFERENCES

    sections = {
        place: list(rows) for place, rows in groupby(result.comparisons, lambda row: row.place)
    }
    sections["Differences"] = [row for row in result.comparisons if row.status in DIFFERENCES]
    for title, rows in sections.items():
        first = int(title != "Differences")
        headings = ("place", "label", "quantity", "printed", "computed", "status", "note")[first:]
        cells = [[getattr(row, heading) for heading in headings] for row in rows]
        if style == "markdown":
            click.echo(f"## {title}\n\n{markdown_table(headings, cells)}")
        elif style == "latex":
            click.echo(
                f"\\paragraph{{{latex_text(title)}}}\\mbox{{}}\\par\n{latex_table(headings, cells)}"
            )
        else:
            click.echo(title)
            print_table(headings, cells)
            click.echo()
    counts = {"unexplained": 0} | result.counts
    click.echo(", ".join(f"{status}: {count}" for status, count in sorted(counts.items())))


COMMANDS = (fit, patterns, singularities, reproduce)
