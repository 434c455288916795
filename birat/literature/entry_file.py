"""The atlas's TOML files, read and checked key by key. docs/collections.md has them.

Formulas stay text here: parsing them is the job of ``birat.parsing``.
"""

import re
import tomllib
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from importlib.resources.abc import Traversable
from typing import Literal, TypeVar, get_args

from birat.errors import InputError, quoted
from birat.limits import MAX_FORMULA_LENGTH, MAX_NAME_LENGTH, MAX_TEXT_LENGTH
from birat.util.usertext import one_line

Extent = Literal["entry", "abstract", "text"]
Quantity = Literal["lambda", "polynomial", "f(u)"]
_Value = TypeVar("_Value")

_SLUG = re.compile(r"[a-z0-9]+(-[a-z0-9]+)*")
_SYMBOL = re.compile(r"[^\W\d]\w*")
_LINK = re.compile(
    r"https://(doi\.org/10\.\d{4,9}/[\w.;:()/%+-]+"
    r"|arxiv\.org/abs/(\d{4}\.\d{4,5}|[a-z-]+/\d{7})(v\d+)?"
    r"|oeis\.org/A\d{6})",
    re.ASCII,
)
_TERM = r"(\d+ ?\*? ?)?x(\^\d+)?"
# For each key of a printed value: its quantity, its form, and that form in words.
_PRINTED: dict[str, tuple[Quantity, str, str]] = {
    "lambda": ("lambda", r"[1-9]\d*(\.\d+)?", 'a decimal of at least 1, such as "2.618"'),
    "polynomial": (
        "polynomial",
        rf"{_TERM}( ?[-+] ?({_TERM}|\d+))*",
        'an expanded polynomial in x, such as "x^2 - 3x + 1"',
    ),
    "f": ("f(u)", r"(?=.*u)[-+*/^()u\d ]+", 'a rational function of u, such as "1/(1-2u)"'),
}


@dataclass(frozen=True)
class Source:
    """A publication, and how much of it was read."""

    citation: str
    authors: tuple[str, ...]
    link: str
    read: Extent


@dataclass(frozen=True)
class PrintedValue:
    """What a source prints about the degree growth of exactly this map."""

    source: Source
    place: str
    quantity: Quantity
    printed: str


@dataclass(frozen=True)
class Entry:
    """One file. Exactly one of ``recurrence`` and ``map`` is set, and ``values`` is in order."""

    slug: str
    name: str
    why: str
    recurrence: str | None
    map: str | None
    variables: str | None
    index: str | None
    homogeneous: bool
    values: tuple[tuple[str, str], ...]
    where: tuple[str, ...]
    sources: tuple[Source, ...]
    printed: tuple[PrintedValue, ...]


@cache
def entries() -> tuple[Entry, ...]:
    """The entries that come with birat, in the order of their slugs."""
    return read_entries(files("birat.literature").joinpath("entries"))


def read_entries(folder: Traversable) -> tuple[Entry, ...]:
    by_name: dict[str, Entry] = {}
    for file in sorted(folder.iterdir(), key=lambda file: file.name.removesuffix(".toml")):
        if file.name.startswith(".") or not file.name.endswith(".toml"):
            continue
        try:
            entry = _entry(file)
            first = by_name.setdefault(entry.name.casefold(), entry)
            if first is not entry:
                raise InputError(f"name {quoted(entry.name)} is taken by {first.slug}.toml")
        except InputError as error:
            raise InputError(f"atlas entry {file.name}: {error}") from None
    return tuple(by_name.values())


class _Table:
    """A TOML table whose errors name each key by its whole path."""

    def __init__(self, data: dict[str, object], path: str = "") -> None:
        self.data = data
        self.path = path

    def allow(self, *keys: str) -> None:
        for key in self.data:
            if key not in keys:
                raise InputError(
                    f"unknown key {quoted(self.path + key)}; the keys there are {', '.join(keys)}"
                )

    def wrong(self, key: str, wanted: str) -> InputError:
        return InputError(f"{self.path}{key} must be {wanted}, not {quoted(self.data[key])}")

    def only_one_of(self, *keys: str) -> str:
        given = [key for key in keys if key in self.data]
        if len(given) != 1:
            raise InputError(f"give exactly one of {', '.join(self.path + key for key in keys)}")
        return given[0]

    def value(self, key: str, kind: type[_Value], wanted: str) -> _Value:
        if key not in self.data:
            raise InputError(f"{self.path}{key} is missing")
        value = self.data[key]
        # To isinstance, true is a whole number.
        if type(value) is not kind:
            raise self.wrong(key, wanted)
        return value

    def items(self, key: str, kind: type[_Value], wanted: str) -> list[_Value]:
        items = self.value(key, list, wanted)
        if not items or not all(isinstance(item, kind) for item in items):
            raise self.wrong(key, wanted)
        return items

    def text(self, key: str, limit: int = MAX_TEXT_LENGTH) -> str:
        return one_line(self.value(key, str, "text in quotes"), self.path + key, limit)

    def formula(self, key: str) -> str | None:
        return self.text(key, MAX_FORMULA_LENGTH) if key in self.data else None

    def texts(self, key: str, limit: int) -> tuple[str, ...]:
        texts = self.items(key, str, "a list of one or more texts in quotes")
        return tuple(one_line(text, self.path + key, limit) for text in texts)

    def tables(self, key: str) -> list["_Table"]:
        tables = self.items(key, dict, f"one or more [[{key}]] tables")
        return [_Table(data, f"{key}[{number}].") for number, data in enumerate(tables, 1)]


def _load(file: Traversable) -> _Table:
    try:
        return _Table(tomllib.loads(file.read_text("utf-8-sig")))
    except UnicodeDecodeError:
        raise InputError("not UTF-8; save it as UTF-8") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"not valid TOML: {error}") from None


def _entry(file: Traversable) -> Entry:
    slug = file.name.removesuffix(".toml")
    if not _SLUG.fullmatch(slug):
        raise InputError("a file's name must be lower-case letters and digits, joined by hyphens")
    table = _load(file)
    common = ("name", "why", "where", "set", "sources", "printed")
    for_maps = ("variables", "index", "homogeneous")
    table.allow("recurrence", "map", *for_maps, *common)
    given = table.data
    if table.only_one_of("map", "recurrence") == "recurrence":
        for key in for_maps:
            if key in given:
                raise InputError(f"{key} goes with map, not with recurrence")
    sources = tuple(map(_source, table.tables("sources")))
    printed = table.tables("printed") if "printed" in given else []
    return Entry(
        slug=slug,
        name=table.text("name", MAX_NAME_LENGTH),
        why=table.text("why"),
        recurrence=table.formula("recurrence"),
        map=table.formula("map"),
        variables=table.formula("variables"),
        index=table.formula("index"),
        homogeneous="homogeneous" in given and table.value("homogeneous", bool, "true or false"),
        values=_values(table) if "set" in given else (),
        where=table.texts("where", MAX_FORMULA_LENGTH) if "where" in given else (),
        sources=sources,
        printed=tuple(_printed(value, sources) for value in printed),
    )


def _values(entry: _Table) -> tuple[tuple[str, str], ...]:
    table = _Table(entry.value("set", dict, "a [set] table"), "set.")
    for name in table.data:
        if not _SYMBOL.fullmatch(name):
            raise InputError(f"{quoted('set.' + name)} does not name a parameter")
    return tuple((name, table.text(name, MAX_FORMULA_LENGTH)) for name in table.data)


def _source(table: _Table) -> Source:
    table.allow("citation", "authors", "link", "read")
    link = table.text("link")
    if not _LINK.fullmatch(link):
        raise table.wrong(
            "link", "https://doi.org/10.…, https://arxiv.org/abs/… or https://oeis.org/A…"
        )
    extents: dict[str, Extent] = {extent: extent for extent in get_args(Extent)}
    read = extents.get(table.text("read"))
    if read is None:
        raise table.wrong("read", f"one of {', '.join(extents)}")
    return Source(table.text("citation"), table.texts("authors", MAX_NAME_LENGTH), link, read)


def _printed(table: _Table, sources: tuple[Source, ...]) -> PrintedValue:
    table.allow("source", "place", *_PRINTED)
    wanted = f"the number of a source, from 1 to {len(sources)}"
    number = table.value("source", int, wanted)
    if not 1 <= number <= len(sources):
        raise table.wrong("source", wanted)
    key = table.only_one_of(*_PRINTED)
    quantity, form, in_words = _PRINTED[key]
    printed = table.text(key)
    if not re.fullmatch(form, printed, re.ASCII) or printed.count("(") != printed.count(")"):
        raise table.wrong(key, in_words)
    return PrintedValue(
        sources[number - 1], table.text("place", MAX_NAME_LENGTH), quantity, printed
    )
