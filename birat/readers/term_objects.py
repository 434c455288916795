"""Read a sequence that is given as Python objects. Its shape is kept, and is never guessed."""

from collections.abc import Mapping

from birat.errors import InputError
from birat.limits import MAX_TERMS
from birat.readers.tabletext import Row, is_number, ordered_items
from birat.readers.term_grid import TOO_LONG, Grid, table_grid
from birat.readers.terms_text import Reading, read_grid
from birat.util.usertext import scalar_text


def read_objects(terms: object) -> Reading | str:
    """The terms of a list, an array, a matrix or a mapping. Text comes back for the text reader.

    >>> read_objects({2: 45.0, 1: 9}).account
    'read 2 terms from pairs of n and a term, n = 1 to 2'
    """
    if isinstance(terms, str):
        return terms
    items = _items(terms.items() if isinstance(terms, Mapping) else terms)
    items = [terms] if items is None else items
    texts = [item for item in items if isinstance(item, str)]
    if len(texts) == len(items) and not all(is_number(text) or not text for text in texts):
        # The lines of a file, or the words of a list.
        are_lines = any(len(text.split()) > 1 or text.endswith("\n") for text in texts)
        return ("\n" if are_lines else ",").join(text.rstrip("\n") for text in texts)
    lists = [_items(item) for item in items]
    if all(cells is None for cells in lists):
        grid = Grid([Row(1, list(map(_cell, items)))], "wrapping")
    else:
        rows = []
        for number, cells in enumerate(lists, 1):
            if not cells:
                raise InputError(f"item {number} is not a list of values, as other items are")
            rows.append(Row(number, list(map(_cell, cells))))
        grid = Grid(rows, "pairs") if isinstance(terms, Mapping) else table_grid(rows)
    # The text reader drops empty cells at the ends of a row, which a spreadsheet leaves there.
    if any("" in row.cells for row in grid.rows) and grid.breaks == "wrapping":
        raise InputError("a term is missing")
    try:
        return read_grid(grid)
    except InputError as error:
        raise InputError(str(error).replace("line ", "item ")) from None


def _items(value: object) -> list[object] | None:
    return ordered_items(value, MAX_TERMS + 1, TOO_LONG)


def _cell(value: object) -> str:
    if _items(value) is not None:
        raise InputError("the terms are nested too deeply: give a list, or pairs of n and a term")
    return scalar_text(value).strip()
