"""Tables written as nested lists, in the syntax of JSON, Python, GAP or Mathematica."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from birat.errors import InputError
from birat.limits import MAX_PATTERN_Q

_START = re.compile(r"[\[{(]\s*[\[{(]|\[\s*(?:\"[^\"\n]*\"\s*,\s*)+\"[^\"\n]{2,}\"\s*,?\s*\]")
_TOKEN = re.compile(
    r"""\"[^"\n]*"|'[^'\n]*'|:=|\.\.|[\[\]{}(),:=;\n]|(?:\\\n|[^\s\[\]{}(),:=;.]|\.(?!\.))+"""
)
_CLOSERS = {"[": "]", "{": "}", "(": ")"}
_MATRIX_KEY = "RelationMatrix"
_MOST_DEPTH = 20


class Row(NamedTuple):
    line: int
    cells: list[str]


@dataclass
class _List:
    line: int
    closer: str
    key: str | None = None
    # A list of keys and values (a JSON object, a GAP record) is never a table or a row.
    keyed: bool = False
    words: list[str] = field(default_factory=list)
    lists: list["_List"] = field(default_factory=list)


def has_nested_lists(text: str) -> bool:
    return _START.search(text) is not None


def nested_tables(text: str) -> list[list[Row]]:
    """Every table in the text, or only those under a RelationMatrix key if there is one."""
    root = _parse(text)
    marked = [node for node in _walk(root) if node.key == _MATRIX_KEY]
    return [table for node in marked or root.lists for table in _tables(node, top=True)]


def _walk(node: _List) -> Iterator[_List]:
    yield node
    for child in node.lists:
        yield from _walk(child)


def _tables(node: _List, *, top: bool) -> Iterator[list[Row]]:
    if node.lists and not node.keyed and not any(row.lists or row.keyed for row in node.lists):
        if len(node.lists) == 1 and _is_list_of_rows(node.lists[0].words):
            yield from _tables(node.lists[0], top=True)
        elif node.words:
            raise InputError(f"the list at line {node.line} mixes rows with single labels")
        else:
            yield [Row(row.line, row.words) for row in node.lists]
    elif not node.lists:
        if (top or node.key) and _is_list_of_rows(node.words):
            yield [Row(node.line, [word]) for word in node.words]
    else:
        for child in node.lists:
            if not (child.lists or node.keyed or node.closer == ")"):
                raise InputError(f"the list at line {child.line} is nested unlike its neighbours")
            yield from _tables(child, top=False)


def _is_list_of_rows(words: list[str]) -> bool:
    return len(words) > 1 and all(len(word) == len(words) for word in words)


def _parse(text: str) -> _List:
    stack, line = [_List(1, "")], 1
    key, previous = None, ""
    for token in _TOKEN.findall(text):
        here = stack[-1]
        line += token.count("\n")
        if token == "\n":
            continue
        if token in _CLOSERS:
            if len(stack) > _MOST_DEPTH:
                raise InputError(f"line {line}: lists nest past the limit of {_MOST_DEPTH}")
            stack.append(_List(line, _CLOSERS[token], key))
            here.lists.append(stack[-1])
        elif token in _CLOSERS.values() and len(stack) > 1:
            if token != here.closer:
                raise InputError(f"line {line}: expected '{here.closer}' but found '{token}'")
            _expand_range(stack.pop())
        elif token in (":=", ":", "="):
            here.keyed = True
        elif token == "," and previous in (",", *_CLOSERS) and len(stack) > 1:
            raise InputError(f"line {line} has an empty cell")
        elif token not in ",;":
            here.words.append(token.strip("\"'").replace("\\\n", ""))
        key = here.words[-1] if here.words and token in (":=", ":", "=") else None
        previous = token
    if len(stack) > 1:
        raise InputError(f"the bracket opened at line {stack[-1].line} is never closed")
    return stack[0]


def _expand_range(node: _List) -> None:
    """GAP prints a row of consecutive numbers as [ 0 .. 3 ]."""
    if match := re.fullmatch(r"([0-9]{1,9}) \.\. ([0-9]{1,9})", " ".join(node.words[:4])):
        node.words = list(map(str, range(int(match[1]), int(match[2]) + 1)[: MAX_PATTERN_Q + 1]))
