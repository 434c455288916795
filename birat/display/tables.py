"""Tables as CSV, Markdown and LaTeX, in which text stays text."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

from birat.catalogue.record import Record
from birat.display.describe import names_text, short_lambda
from birat.integers import decimals

Rows = Iterable[Sequence[object]]

_LATEX = str.maketrans(
    {
        **{character: "\\" + character for character in "#$%&_{}"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "[": "{[}",
        "]": "{]}",
        "*": "{*}",
        "−": "$-$",
        "–": "--",
        "±": r"$\pm$",
        "λ": r"$\lambda$",
        "×": r"$\times$",
        "·": r"$\cdot$",
        "“": "``",
        "”": "''",
    }
)
_ROWS_PER_PAGE = 40
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_LOWERED = str.maketrans(_RAISED, "0123456789")
_CSV_FIELDS = (
    "label", "pattern", "q", "names", "version", "status", "lambda_known_by", "lambda_analytic",
    "lambda_exact", "lambda_numeric", "lambda_uncertainty", "growth", "generating_function",
    "fit_status", "spare_terms", "minimal_polynomial", "numerator", "denominator", "degrees",
)  # fmt: skip


def latex_text(text: object) -> str:
    escaped = "" if text is None else str(text).translate(_LATEX)
    return re.sub(f"[{_RAISED}]+", lambda match: f"$^{{{match[0].translate(_LOWERED)}}}$", escaped)


def latex_table(headings: Sequence[str], rows: Rows) -> str:
    """Plain tabulars, which need no package. As one cannot cross a page, a long table is split."""
    head, *lines = (" & ".join(map(latex_text, row)) + " \\\\\n" for row in (headings, *rows))
    opening = f"\\begin{{tabular}}{{{'l' * len(headings)}}}\n\\hline\n{head}\\hline\n"
    return "\n".join(
        opening + "".join(lines[start : start + _ROWS_PER_PAGE]) + "\\hline\n\\end{tabular}\n"
        for start in range(0, max(1, len(lines)), _ROWS_PER_PAGE)
    )


def markdown_table(headings: Sequence[str], rows: Rows) -> str:
    def line(cells: Sequence[object]) -> str:
        texts = (
            "" if cell is None else re.sub(r"([\\|*_<>`\[\]])", r"\\\1", str(cell))
            for cell in cells
        )
        return f"| {' | '.join(texts)} |\n"

    return line(headings) + line(["---"] * len(headings)) + "".join(map(line, rows))


def records_csv(records: Iterable[Record]) -> str:
    def cell(record: Record, name: str) -> object:
        value = getattr(record, name)
        if name == "names":
            value = names_text(value)
        elif isinstance(value, tuple):
            # In brackets, so that no spreadsheet takes a list for a number and rounds it.
            value = f"[{', '.join(decimals(value))}]"
        # A spreadsheet would run a cell that starts like a formula.
        return (
            f"'{value}" if isinstance(value, str) and value.startswith(tuple("=+-@\t\r")) else value
        )

    output = io.StringIO()
    writer = csv.writer(output, lineterminator="\n")
    writer.writerow(_CSV_FIELDS)
    writer.writerows([cell(record, name) for name in _CSV_FIELDS] for record in records)
    return output.getvalue()


def records_latex(records: Iterable[Record]) -> str:
    return latex_table(
        ("label", "name", "λ", "known by", "f(u)", "fit"),
        (
            (
                r.label,
                names_text(r.names),
                short_lambda(r),
                r.lambda_known_by,
                r.generating_function,
                r.fit_status,
            )
            for r in records
        ),
    )
