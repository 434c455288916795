"""Matching brackets in the text of a formula, and splitting that text outside them."""

import re

from birat.errors import InputError, quoted

PAIRS = {"(": ")", "[": "]", "{": "}"}


def closing_places(text: str) -> dict[int, int]:
    """For the place of each opening bracket, the place of the one that closes it."""
    found, opened = {}, []
    for bracket in re.finditer(r"[()\[\]{}]", text):
        if bracket[0] in PAIRS:
            opened.append(bracket.start())
        elif opened and PAIRS[text[opened[-1]]] == bracket[0]:
            found[opened.pop()] = bracket.start()
        elif opened:
            break
        else:
            raise InputError(f"{bracket[0]!r} closes no bracket in {quoted(text)}")
    if opened:
        raise InputError(f"{text[opened[-1]]!r} is never closed in {quoted(text)}")
    return found


def outside_brackets(text: str) -> str:
    """The text with the content of its brackets blanked out.

    >>> outside_brackets("f(x, y) + [z]")
    'f(    ) + [ ]'
    """
    blanked, done = [], 0
    for start, end in sorted(closing_places(text).items()):
        if start >= done:
            blanked += [text[done : start + 1], " " * (end - start - 1)]
            done = end
    return "".join(blanked) + text[done:]


def split_outside(text: str, separator: str) -> list[str]:
    """The stripped parts between the matches of a pattern that stand in no bracket."""
    places = [p for match in re.finditer(separator, outside_brackets(text)) for p in match.span()]
    bounds = [0, *places, len(text)]
    return [text[start:end].strip() for start, end in zip(bounds[::2], bounds[1::2], strict=True)]


def is_bracketed(text: str) -> bool:
    return closing_places(text).get(0) == len(text) - 1


def list_items(text: str, separator: str) -> list[str]:
    """The items of a list, which may stand in brackets.

    >>> list_items("{y, Power[x, 2]}", ",")
    ['y', 'Power[x, 2]']
    """
    inner = text.strip()
    for _ in range(2):
        inner = inner[1:-1].strip() if is_bracketed(inner) else inner
    items = split_outside(inner, separator)
    return items if len(items) > 1 else [text.strip()]
