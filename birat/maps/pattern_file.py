"""Read patterns from tables of labels, as people and computer algebra systems write them."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from birat.errors import InputError, quoted
from birat.limits import MAX_PATTERN_Q
from birat.maps.custom import CustomPattern, identify
from birat.maps.families import Family
from birat.maps.nested_lists import Row, has_nested_lists, nested_tables
from birat.maps.pattern import Pattern
from birat.usertext import HASH_COMMENT, read_text

_COMMENT = re.compile(rf"{HASH_COMMENT}|(?://|^[ \t]*%).*|\(\*(?s:.*?)\*\)", re.MULTILINE)
_NUMBER = re.compile(r"([-+]?)0*([0-9]+)(?:[.,]0{1,2})?")
_LABEL = re.compile(r"[^\W\d][\w']*")
_MOST_TITLE_LINES = 5


class Table(NamedTuple):
    line: int
    pattern: Pattern


def read_patterns(path: str | Path, *, refine: bool = False) -> list[Family | CustomPattern]:
    """Every pattern in a file, checked and in canonical form."""
    text = read_text(path)
    try:
        return patterns_in(text, refine=refine)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def patterns_in(text: str, *, refine: bool = False) -> list[Family | CustomPattern]:
    subjects = []
    for line, pattern in parse_patterns(text):
        try:
            subjects.append(identify(pattern, refine=refine))
        except InputError as error:
            raise InputError(f"the table at line {line}: {error}") from None
    return subjects


def parse_patterns(text: str) -> list[Table]:
    """The square tables in a text.

    >>> [table.pattern.text() for table in parse_patterns("A title\\n0;1\\n1;0")]
    ['ab ba']
    """
    text = _COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), text).replace("−", "-")
    tables = nested_tables(text) if has_nested_lists(text) else [_plain_table(text)]
    if not tables or not tables[0]:
        raise InputError("no table of labels was found")
    return [Table(rows[0].line, _square(_unpacked(rows))) for rows in tables]


def _unpacked(rows: list[Row]) -> list[Row]:
    """Where no row has a separator, each character is a label."""
    if all(len(row.cells) == 1 for row in rows):
        return [Row(row.line, list(row.cells[0])) for row in rows]
    return rows


def _label(cell: str, line: int) -> str:
    if number := _NUMBER.fullmatch(cell):
        return number[1].strip("+") + number[2]
    if not cell:
        raise InputError(f"line {line} has an empty cell")
    if not _LABEL.fullmatch(cell):
        raise InputError(f"line {line}: {quoted(cell)} is not a label: use letters or numbers")
    return cell


def _square(rows: list[Row]) -> Pattern:
    widths = [len(row.cells) for row in rows]
    if min(len(rows), widths[-1]) > MAX_PATTERN_Q:
        raise InputError(f"a table of {len(rows)} rows is past the limit of {MAX_PATTERN_Q}")
    width = len(rows) if len(rows) in widths else max(set(widths), key=widths.count)
    for row in rows:
        if len(row.cells) != width:
            raise InputError(
                f"line {row.line} has {len(row.cells)} labels, where the other rows need {width}"
            )
    if len(rows) != width:
        raise InputError(
            f"the table at line {rows[0].line} is not square: it has "
            f"{len(rows)} rows of {width} labels (start a heading with # to skip it)"
        )
    return Pattern.from_rows([_label(cell, row.line) for cell in row.cells] for row in rows)


def _cells(line: str) -> list[str]:
    line = line.strip().rstrip(",; \t").strip("[]{}()| ")
    separator = next((mark for mark in ";\t,|" if mark in line), None)
    cells = [cell.strip().strip("\"'“”‘’").strip() for cell in line.split(separator)]
    while cells and not cells[-1]:
        cells.pop()
    return [word for cell in cells for word in cell.split() or [""]]


def _plain_rows(text: str) -> Iterator[Row]:
    for number, line in enumerate(text.split("\n"), 1):
        if re.search(r"[^\s,;|\"=_:-]", line):
            yield Row(number, _cells(line))


def _plain_table(text: str) -> list[Row]:
    rows = list(_plain_rows(text))
    for skipped in range(min(len(rows), _MOST_TITLE_LINES + 1)):
        body = rows[skipped:]
        if len(body) == 1:
            body = _rows_of_one_line(body[0].line, text)
        table = _unpacked(body)
        square = len(table) > 1 and all(len(row.cells) == len(table) for row in table)
        packed = table is not body
        if square and all(_is_title(row, table, packed) for row in rows[:skipped]):
            return body
    if len(rows) == 1:
        return _rows_of_one_line(rows[0].line, text)
    # No reading is square. Drop what is plainly a title, so that the error names a real row.
    if len(rows) > 2 and len(rows[0].cells) > 1:
        return rows[1:] if "word" in _styles(rows[:1]) - _styles(_unpacked(rows[1:])) else rows
    return rows


def _rows_of_one_line(number: int, text: str) -> list[Row]:
    """Rows written side by side: ``ab ba``, ``ab/ba`` or ``0 1; 1 0``."""
    line = text.split("\n")[number - 1].strip().strip("[]")
    if re.search("[;/]", line):
        return [Row(number, _cells(part)) for part in re.split("[;/]", line) if part.strip()]
    return [Row(number, [word]) for word in _cells(line)]


def _styles(rows: list[Row]) -> set[str]:
    def style(cell: str) -> str:
        if _NUMBER.fullmatch(cell):
            return "number"
        if len(cell) == 1 and cell.isalpha():
            return "capital" if cell.isupper() else "letter"
        return "indexed" if re.fullmatch(r"\w_?[0-9]+", cell) else "word"

    return {style(cell) for row in rows for cell in row.cells}


def _is_title(row: Row, table: list[Row], packed: bool) -> bool:
    """A line is skipped only if it could not be one more row of the table."""
    if packed and len(row.cells) == 1:
        row = _unpacked([row])[0]
    elif packed:
        return True
    if len(row.cells) == 1 or not _styles([row]) <= _styles(table):
        return True
    labels = {cell for other in table for cell in other.cells}
    return abs(len(row.cells) - len(table)) > 1 and not set(row.cells) <= labels
