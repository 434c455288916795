"""Conjectures as the TOML files that users write, and those that come with birat."""

import json
import re
import tomllib
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

from birat.conjectures.conjecture import Conjecture
from birat.conjectures.definition import build_conjecture
from birat.errors import InputError
from birat.limits import MAX_CONJECTURE_BYTES
from birat.util.usertext import read_text
from birat.util.validation import InvalidValue


def read_conjecture(path: str | Path) -> Conjecture:
    return parse_conjecture(read_text(path, max_bytes=MAX_CONJECTURE_BYTES, exact=True), str(path))


def parse_conjecture(text: str, source: str) -> Conjecture:
    try:
        table = tomllib.loads(text.replace("\u00a0", " "))
    except (ValueError, RecursionError) as error:
        hint = "; use straight quotes, not curly ones" if re.search("= *[“”‘’]", text) else ""
        raise InputError(f"{source} is not valid TOML: {error}{hint}") from None
    try:
        return build_conjecture(table)
    except InvalidValue as error:
        line = _line_of(text, error.key)
        raise InputError(f"{source}{f', line {line}' if line else ''}: {error}") from None


def _line_of(text: str, path: str) -> int | None:
    """The line that sets a dotted key, or failing that the nearest table around it."""
    lines: dict[str, int] = {}
    table = ""
    for number, line in enumerate(text.split("\n"), 1):
        if header := re.match(r"\s*\[\s*([\w.-]+)\s*\]", line):
            table = header[1] + "."
            lines.setdefault(header[1], number)
        elif key := re.match(r"\s*[\"']?([\w. -]+?)[\"']?\s*=", line):
            lines.setdefault(table + key[1], number)
    while path and path not in lines:
        path = path.rpartition(".")[0]
    return lines.get(path)


def to_toml(table: dict[str, Any], path: str = "") -> str:
    """A definition as a file. JSON's strings and arrays of strings are valid TOML."""
    text = f"\n[{path}]\n" if path else ""
    nested = ""
    for key, value in table.items():
        name = key if key.isascii() else f'"{key}"'
        if isinstance(value, dict):
            nested += to_toml(value, f"{path}.{name}".lstrip("."))
        else:
            text += f"{name} = {json.dumps(value, ensure_ascii=False)}\n"
    return text + nested


@cache
def builtin_conjectures() -> dict[str, Conjecture]:
    sources = sorted(files("birat.conjectures").joinpath("builtin").iterdir(), key=lambda f: f.name)
    found = [
        parse_conjecture(f.read_text("utf-8"), f.name) for f in sources if f.name.endswith(".toml")
    ]
    return {conjecture.name: conjecture for conjecture in found}
