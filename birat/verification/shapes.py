"""Hold JSON from outside to a type, to bounds, and to plain text and real times."""

import json
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import UTC, datetime
from types import UnionType
from typing import Any, NamedTuple, get_args, get_origin, get_type_hints, is_typeddict

from birat.errors import InputError, quoted

# What JSON writes as it is, and then what it writes as an escape.
_RAW_CONTROL = re.compile("[\x7f-\x9f\ud800-\udfff]")
_ESCAPED_CONTROL = re.compile(r"\\[bfnrtu]")
_TIME = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9]{2}:[0-9]{2}:[0-9]{2}\.[0-9]{6}Z")
_FIRST_CLOCK = datetime(1970, 1, 1, tzinfo=UTC)

# What code raises when it is given data that it was not written for.
MALFORMED = (
    ArithmeticError,
    AssertionError,
    AttributeError,
    LookupError,
    RecursionError,
    TypeError,
    ValueError,
)
# Takes a value, and the path by which a message names it.
Check = Callable[[Any, str], None]


class Bounds(NamedTuple):
    """What may stand under one key, at any depth of lists."""

    numbers: range = range(2**53 + 1)
    items: range = range(20_001)
    text: str = ".{1,2000}"


def require(condition: object, message: str) -> None:
    if not condition:
        raise InputError(message)


def require_plain(value: Any) -> None:
    """Refuse what is not strict JSON, or could drive a terminal, anywhere in a value."""
    try:
        text = json.dumps(value, ensure_ascii=False, allow_nan=False)
    except ValueError:
        raise InputError("a number is NaN or infinite") from None
    require(
        not (_RAW_CONTROL.search(text) or _ESCAPED_CONTROL.search(text.replace("\\\\", ""))),
        "a text holds a control character or a lone surrogate",
    )


def moment(text: Any) -> datetime:
    """A time in the one form that birat writes, which also sorts as text."""
    if isinstance(text, str) and _TIME.fullmatch(text):
        with suppress(ValueError):
            if (found := datetime.fromisoformat(text)) >= _FIRST_CLOCK:
                return found
    raise InputError(f"{quoted(text)} is not a time such as 2000-01-31T23:59:59.000000Z")


def shape_check(hint: Any, bounds: Mapping[str, Bounds], key: str = "") -> Check:
    """A check for exactly this type: a TypedDict, a list, an int or a str, perhaps ``| None``.

    >>> shape_check(list[int], {"sizes": Bounds(range(5))}, "sizes")([1, True], "sizes")
    Traceback (most recent call last):
    birat.errors.InputError: sizes[1] must be a whole number from 0 to 4
    """
    if is_typeddict(hint):
        return _table_check(hint, bounds)
    numbers, items, text = bounds.get(key, Bounds())
    parts = [shape_check(part, bounds, key) for part in get_args(hint) if part is not type(None)]
    pattern = re.compile(text)

    def optional(value: Any, path: str) -> None:
        if value is not None:
            parts[0](value, path)

    def listed(value: Any, path: str) -> None:
        if type(value) is not list or len(value) not in items:
            raise InputError(f"{path} must be a list of {items[0]} to {items[-1]} items")
        for index, item in enumerate(value):
            parts[0](item, f"{path}[{index}]")

    def whole(value: Any, path: str) -> None:
        if type(value) is not int or value not in numbers:
            raise InputError(f"{path} must be a whole number from {numbers[0]} to {numbers[-1]}")

    def written(value: Any, path: str) -> None:
        if type(value) is not str or not pattern.fullmatch(value):
            raise InputError(f"{path} cannot be {quoted(value)}")

    return {UnionType: optional, list: listed, int: whole, str: written}[get_origin(hint) or hint]


def _table_check(hint: Any, bounds: Mapping[str, Bounds]) -> Check:
    checks = {key: shape_check(part, bounds, key) for key, part in get_type_hints(hint).items()}

    def table(value: Any, path: str) -> None:
        require(type(value) is dict, f"{path} must be an object")
        for key in sorted(hint.__required_keys__ - value.keys()):
            raise InputError(f"{path}.{key} is missing")
        for key, item in value.items():
            if key not in checks:
                raise InputError(f"{path} has the unknown key {quoted(key)}")
            checks[key](item, f"{path}.{key}")

    return table
