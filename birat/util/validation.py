"""The one validator for structures from outside: users' TOML, the atlas's files and stored JSON.

A shape is a function that returns a value in normal form, or raises InputError. The functions here
build shapes from smaller ones, and add the path of the offending key to the error.
"""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from birat.errors import InputError, quoted
from birat.limits import MAX_TEXT_LENGTH
from birat.util.usertext import one_line

Shape = Callable[[Any], Any]


class InvalidValue(InputError):
    """An error in the value of one key, named by its dotted path."""

    def __init__(self, key: str, error: InputError | str) -> None:
        inner = error.key if isinstance(error, InvalidValue) else ""
        self.key: str = f"{key}.{inner}".replace(".[", "[").rstrip(".")
        self.cause: str = error.cause if isinstance(error, InvalidValue) else str(error)
        super().__init__(f"{self.key}: {self.cause}")


@contextmanager
def at(key: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InvalidValue(key, error) from None


@contextmanager
def prefixed(place: str) -> Iterator[None]:
    """Start the message of an InputError with the file, table or value that it is about."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def require(condition: object, message: str) -> None:
    if not condition:
        raise InputError(message)


def table(required: Mapping[str, Shape], optional: Mapping[str, Shape] | None = None) -> Shape:
    """
    >>> table({"sizes": listed(whole(range(5)))})({"sizes": [1, True]})
    Traceback (most recent call last):
    birat.util.validation.InvalidValue: sizes[1]: must be a whole number from 0 to 4
    """
    shapes = {**required, **(optional or {})}

    def check(value: Any) -> dict[str, Any]:
        require(type(value) is dict, "must be a table")
        for key in (key for key in value if key not in shapes):
            shown = key if re.fullmatch(r"[\w -]{1,60}", key) else quoted(key)
            raise InvalidValue(shown, f"unknown key (the keys here: {', '.join(shapes)})")
        for key in (key for key in required if key not in value):
            raise InvalidValue(key, "this key is missing")
        return {key: _checked(key, shapes[key], value[key]) for key in shapes if key in value}

    return check


def _checked(key: str, shape: Shape, value: Any) -> Any:
    try:
        return shape(value)
    except InputError as error:
        raise InvalidValue(key, error) from None


def mapping(is_key: Callable[[str], object], shape: Shape, most: int) -> Shape:
    """A table whose keys are the user's own names."""

    def check(value: Any) -> dict[str, Any]:
        require(type(value) is dict and len(value) <= most, f"must be a table of up to {most} keys")
        for key in (key for key in value if not is_key(key)):
            raise InputError(f"{quoted(key)} cannot be a name here")
        return {key: _checked(key, shape, item) for key, item in value.items()}

    return check


def only_one(values: Mapping[str, Any], keys: Sequence[str]) -> str:
    given = [key for key in keys if key in values]
    require(len(given) == 1, f"needs exactly one of: {', '.join(keys)}")
    return given[0]


def listed(shape: Shape, counts: range = range(20_001), first: int = 0) -> Shape:
    """A list, whose items are numbered from ``first`` in a message."""

    def check(value: Any) -> list[Any]:
        if type(value) is not list or len(value) not in counts:
            raise InputError(f"must be a list of {counts[0]} to {counts[-1]} items")
        return [_checked(f"[{k}]", shape, item) for k, item in enumerate(value, first)]

    return check


def satisfying(test: Callable[[Any], object], wanted: str) -> Shape:
    def check(value: Any) -> Any:
        if not test(value):
            raise InputError(f"must be {wanted}")
        return value

    return check


def whole(numbers: range = range(2**53 + 1)) -> Shape:
    wanted = f"a whole number from {numbers[0]} to {numbers[-1]}"
    return satisfying(lambda value: type(value) is int and value in numbers, wanted)


def matching(pattern: str, wanted: str) -> Shape:
    fullmatch = re.compile(pattern).fullmatch
    return satisfying(lambda value: type(value) is str and fullmatch(value), wanted)


def one_of(choices: Sequence[str]) -> Shape:
    return satisfying(choices.__contains__, f"one of {', '.join(choices)}")


def text(limit: int = MAX_TEXT_LENGTH) -> Shape:
    """Free text, folded onto one line."""

    def check(value: Any) -> str:
        require(type(value) is str, "must be text in quotes")
        return one_line(value, "the text", limit)

    return check


def nullable(shape: Shape) -> Shape:
    return lambda value: None if value is None else shape(value)
