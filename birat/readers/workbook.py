"""The first sheet of an .xlsx workbook, as the text of a CSV file."""

import csv
import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from typing import NamedTuple
from xml.parsers import expat

from birat.errors import InputError, quoted
from birat.limits import MAX_FILE_BYTES, MAX_WORKBOOK_CELLS

SAVE_AS_CSV = "save the sheet as CSV"
_MOST_ELEMENTS = 5 * MAX_WORKBOOK_CELLS
_LAST_ROW = 2**20
# A spreadsheet keeps 15 digits of a number.
_ROUNDED_FROM = 1e15
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    expat.ExpatError,
    EOFError,
    LookupError,
    OverflowError,
    RuntimeError,
    ValueError,
)


class Sheet(NamedTuple):
    name: str
    text: str


class _Element(NamedTuple):
    tag: str
    parent: str
    attributes: dict[str, str]
    text: list[str]


def first_sheet(data: bytearray) -> Sheet:
    """The first sheet that is not hidden. Its row n is line n of the text."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if "xl/workbook.xml" not in archive.namelist():
                raise InputError(f"this is neither text nor an .xlsx workbook: {SAVE_AS_CSV}")
            name, part, strings_part = _parts(archive)
            strings = list(_shared_strings(archive, strings_part)) if strings_part else []
            return Sheet(name, _as_csv(dict(_cells(archive, part, strings))))
    except _DAMAGE:
        raise InputError(f"the workbook is damaged or locked: {SAVE_AS_CSV}") from None


def _too_large(limit: str) -> InputError:
    return InputError(f"the workbook unpacks past the limit of {limit}: {SAVE_AS_CSV}")


def _elements(archive: zipfile.ZipFile, part: str) -> Iterator[_Element]:
    """Each element of a part as it closes, without namespaces."""
    entry = archive.getinfo(part)
    # zipfile yields no more than the stated size, but bounds its buffer only for these methods.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile
    if entry.file_size > MAX_FILE_BYTES:
        raise _too_large(f"{MAX_FILE_BYTES:,} bytes")
    opened, closed, count = [_Element("", "", {}, [])], [], 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal count
        if (count := count + 1) > _MOST_ELEMENTS or len(opened) > 100:
            raise _too_large(f"{MAX_WORKBOOK_CELLS:,} cells")
        plain = {key.rpartition(":")[2]: value for key, value in attributes.items()}
        opened.append(_Element(tag.rpartition(":")[2], opened[-1].tag, plain, []))

    def refuse_entities(*_: object) -> None:
        raise expat.ExpatError

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = refuse_entities
    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: closed.append(opened.pop())
    parser.CharacterDataHandler = lambda text: opened[-1].text.append(text)
    with archive.open(entry) as file:
        while piece := file.read(1 << 20):
            parser.Parse(piece, False)
            yield from closed
            closed.clear()
    parser.Parse(b"", True)
    yield from closed


def _parts(archive: zipfile.ZipFile) -> tuple[str, str, str | None]:
    """The first sheet's name, its part, and the part that holds the shared strings."""
    sheets = [e.attributes for e in _elements(archive, "xl/workbook.xml") if e.tag == "sheet"]
    sheet = min(sheets, key=lambda found: found.get("state", "visible") != "visible")
    parts = {}
    for link in _elements(archive, "xl/_rels/workbook.xml.rels"):
        if link.tag == "Relationship":
            part = posixpath.normpath(posixpath.join("/xl", link.attributes["Target"]))[1:]
            parts[link.attributes["Id"]] = parts[link.attributes["Type"].rpartition("/")[2]] = part
    return sheet["name"], parts[sheet["id"]], parts.get("sharedStrings")


def _shared_strings(archive: zipfile.ZipFile, part: str) -> Iterator[str]:
    pieces = []
    for element in _elements(archive, part):
        if element.tag == "t" and element.parent != "rPh":
            pieces += element.text
        elif element.tag == "si":
            yield "".join(pieces)
            pieces = []


def _cells(
    archive: zipfile.ZipFile, part: str, strings: list[str]
) -> Iterator[tuple[tuple[int, int], str]]:
    """The row, column and text of each cell that is not empty."""
    row, column, size, has_formula = 0, 0, 0, False
    pieces: list[str] = []
    in_row: dict[int, str] = {}
    for element in _elements(archive, part):
        if element.tag in ("v", "t") and element.parent != "rPh":
            pieces += element.text
        elif element.tag == "f" and element.parent == "c":
            has_formula = True
        elif element.tag == "c":
            place, kind = element.attributes.get("r", ""), element.attributes.get("t", "n")
            column = _column(place) if place else column + 1
            if has_formula and not pieces and kind != "str":
                raise InputError(f"the formula in {quoted(place)} has no value: {SAVE_AS_CSV}")
            if text := _cell_text("".join(pieces), kind, strings):
                in_row[column] = text
            # One long shared string can be used by every cell.
            if (size := size + len(text)) > MAX_FILE_BYTES:
                raise _too_large(f"{MAX_FILE_BYTES:,} bytes")
            pieces, has_formula = [], False
        elif element.tag == "row":
            row = int(element.attributes.get("r", row + 1))
            if not 0 < row <= _LAST_ROW:
                raise ValueError(row)
            yield from (((row, k), text) for k, text in in_row.items())
            column, in_row = 0, {}


def _column(place: str) -> int:
    letters = re.fullmatch("([A-Z]{1,3})[0-9]{1,7}", place)
    if letters is None:
        raise ValueError(place)
    return sum((ord(letter) - 64) * 26**k for k, letter in enumerate(reversed(letters[1])))


def _cell_text(value: str, kind: str, strings: list[str]) -> str:
    if not value:
        return ""
    if kind == "s":
        return strings[int(value)]
    if kind == "b":
        return "TRUE" if value == "1" else "FALSE"
    if kind != "n":
        return value
    number = float(value)
    if abs(number) >= _ROUNDED_FROM:
        return f"{number:.14e}"
    return str(int(number)) if number.is_integer() else str(number)


def _as_csv(cells: dict[tuple[int, int], str]) -> str:
    if not cells:
        raise InputError("the first sheet is empty")
    rows, used = {row for row, _ in cells}, {column for _, column in cells}
    columns = range(min(used), max(used) + 1)
    if len(rows) * len(columns) > MAX_WORKBOOK_CELLS:
        raise _too_large(f"{MAX_WORKBOOK_CELLS:,} cells")
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";", lineterminator="\n")
    for row in range(1, max(rows) + 1):
        found = (cells.get((row, column), "") for column in columns) if row in rows else ()
        writer.writerow(re.sub(r"[\t\r\n]", " ", cell) for cell in found)
    return text.getvalue()
