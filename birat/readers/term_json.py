"""JSON objects that hold a sequence, as rows of cells."""

import json
import re
from typing import Any

from birat.errors import InputError
from birat.readers.tabletext import (
    Row,
    filled_lines,
)
from birat.readers.term_columns import is_index_name, is_term_name


def json_rows(text: str) -> list[Row]:
    """Objects as the rows of a table under their keys, or one object's lists as named rows."""
    if not re.match(r'\s*+(?:\[\s*+)?\{\s*+"[^"0-9]', text):
        return []
    lines = ",".join(line.text for line in filled_lines(text))
    for candidate in (text, f"[{lines}]"):
        try:
            value = json.loads(candidate, parse_int=str, parse_float=str)
        except (ValueError, RecursionError):
            continue
        objects = value if isinstance(value, list) else [value]
        if all(isinstance(item, dict) for item in objects):
            return _object_rows(objects)
    raise InputError("the text starts as JSON, but is not an object or a list of objects")


def _object_rows(objects: list[dict[str, Any]]) -> list[Row]:
    if len(objects) > 1:
        keys = list(objects[0])[:100]
        return [Row(1, keys), *(Row(1, [str(item.get(k, "")) for k in keys]) for item in objects)]
    lists = {key: value for key, value in objects[0].items() if isinstance(value, list) and value}
    if not lists:
        raise InputError("the JSON object holds no list of terms")
    if any(map(is_term_name, lists)):
        lists = {key: lists[key] for key in lists if is_term_name(key) or is_index_name(key)}
    elif len(lists) == 1:
        return [Row(1, list(map(str, value))) for value in lists.values()]
    return [Row(1, [key, *map(str, value)]) for key, value in lists.items()]
