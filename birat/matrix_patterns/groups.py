"""Groups by name, and their patterns.

A group is held as its directly indecomposable factors. These are unique (Krull–Schmidt), so
isomorphic groups are equal here and get one standard name. Dn has order 2n.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property, reduce
from math import prod

from flint import fmpz

from birat.errors import InputError, quoted
from birat.limits import MAX_NAME_LENGTH, MAX_PATTERN_Q
from birat.matrix_patterns.custom import CustomPattern, identify
from birat.matrix_patterns.families import Family
from birat.matrix_patterns.group_tables import (
    CayleyTable,
    are_isomorphic,
    direct_product,
    metacyclic,
    permutation_group,
)
from birat.matrix_patterns.pattern import Pattern


@dataclass(frozen=True, order=True)
class _Factor:
    """A group that is no direct product. The abelian ones are cyclic, of prime-power order."""

    order: int
    name: str
    presentation: tuple[int, ...] = ()
    permutations: tuple[str, ...] = ()

    @property
    def abelian(self) -> bool:
        return len(self.presentation) == 1

    @cached_property
    def table(self) -> CayleyTable:
        if self.presentation:
            return metacyclic(*self.presentation)
        return permutation_group(*self.permutations)


# With the cyclic, dihedral and dicyclic groups, these make every group of order up to 24.
_SINGLE_GROUPS = (
    _Factor(12, "A4", permutations=("012", "123")),
    _Factor(16, "M16", (8, 2, 5)),
    _Factor(16, "Pauli", permutations=("0123 4567", "04 15 26 37", "46 57")),
    _Factor(16, "SD16", (8, 2, 3)),
    _Factor(16, "Z2^2:Z4", permutations=("01", "02 13 4567")),
    _Factor(16, "Z4:Z4", (4, 4, -1)),
    _Factor(18, "Z3^2:Z2", permutations=("012", "345", "01 34")),
    _Factor(20, "Z5:Z4", (5, 4, 2)),
    _Factor(21, "Z7:Z3", (7, 3, 2)),
    _Factor(24, "S4", permutations=("01", "0123")),
    _Factor(24, "SL(2,3)", permutations=("147 285", "345 687")),
    _Factor(24, "Z3:D4", permutations=("012", "01 3456", "35")),
    _Factor(24, "Z3:Z8", (3, 8, -1)),
    _Factor(60, "A5", permutations=("012", "01234")),
)
_BY_NAME = {factor.name.lower(): factor for factor in _SINGLE_GROUPS}
_ALIASES = {
    **dict.fromkeys(("v", "v4", "k4", "klein"), "z2^2"),
    **dict.fromkeys(("(z2xz2):z4", "(z2^2):z4", "v4:z4"), "z2^2:z4"),
    **dict.fromkeys(("(z3xz3):z2", "(z3^2):z2", "z3:s3", "dih(z3xz3)", "dih(z3^2)"), "z3^2:z2"),
    **dict.fromkeys(("sl2(3)", "sl2(f3)", "2t"), "sl(2,3)"),
    "qd16": "sd16",
    "m4(2)": "m16",
    "z4∘d4": "pauli",
    "f20": "z5:z4",
    "f21": "z7:z3",
    "z3:z4": "dic3",
}
_SERIES = re.compile(r"(z|d|dih|dic|q|s|sym|a|alt)(?:([0-9]+)|\(([0-9]+)\))")
_SIGNS = str.maketrans("×✕⨯*⊕⋊○", "xxxxx:∘", "_{}$")


def _cyclic(n: int) -> list[_Factor]:
    powers = (int(prime**exponent) for prime, exponent in fmpz(n).factor())
    return [_Factor(power, f"Z{power}", (power,)) for power in powers]


def _dihedral(n: int) -> list[_Factor]:
    if n == 1:
        return _cyclic(2)
    if n % 4 == 2:
        return _cyclic(2) + _dihedral(n // 2)
    return [_Factor(2 * n, "S3" if n == 3 else f"D{n}", (n, 2, -1))]


def _dicyclic(n: int) -> list[_Factor]:
    if n == 1:
        return _cyclic(4)
    return [_Factor(4 * n, f"Q{4 * n}" if n.bit_count() == 1 else f"Dic{n}", (2 * n, 2, -1, n))]


@dataclass(frozen=True, repr=False)
class Group:
    """A finite group up to isomorphism."""

    _factors: tuple[_Factor, ...]

    @property
    def order(self) -> int:
        return prod(factor.order for factor in self._factors)

    @property
    def abelian(self) -> bool:
        return all(factor.abelian for factor in self._factors)

    @cached_property
    def name(self) -> str:
        """The invariant factors of the abelian part, then the others; a dihedral group is Dn."""
        if (
            self.order % 8 == 4
            and self.order > 4
            and [*self._factors] == _dihedral(self.order // 2)
        ):
            return f"D{self.order // 2}"
        invariants: list[int] = []
        for power in (factor.order for factor in reversed(self._factors) if factor.abelian):
            place = next((i for i, n in enumerate(invariants) if n % power), len(invariants))
            invariants[place : place + 1] = [prod(invariants[place : place + 1]) * power]
        names = [f"Z{n}" for n in reversed(invariants)]
        names += [factor.name for factor in self._factors if not factor.abelian]
        if len(names) > 1:
            names = [f"({name})" if ":" in name else name for name in names]
        return "×".join(name if n == 1 else f"{name}^{n}" for name, n in Counter(names).items())

    @cached_property
    def table(self) -> CayleyTable:
        return reduce(direct_product, (factor.table for factor in self._factors))

    @cached_property
    def subject(self) -> Family | CustomPattern:
        """The pattern with the label g⁻¹h at (g, h)."""
        if self.name == f"Z{self.order}":
            return identify(Family("C", self.order).pattern)
        return identify(Pattern.from_rows(self.table[row.index(0)] for row in self.table))

    def __repr__(self) -> str:
        return f"<Group {self.name}: order={self.order}>"


class GroupTooLarge(InputError):
    """A name whose group is past the limit."""


class _Unknown(Exception):
    """A name, or a part of one, that stands for no group."""


def _member(series: str, n: int) -> list[_Factor]:
    if n == 0 or (series == "q" and (n % 4 or n < 8)):
        raise _Unknown
    if n > {"s": 4, "sym": 4, "a": 5, "alt": 5}.get(series, MAX_PATTERN_Q):
        raise GroupTooLarge
    if series == "z":
        return _cyclic(n)
    if series in ("d", "dih"):
        return _dihedral(n)
    if series in ("dic", "q"):
        return _dicyclic(n // 4 if series == "q" else n)
    if n > 3:
        return [_BY_NAME[f"{series[0]}{n}"]]
    if series[0] == "s":
        return _dihedral(3) if n == 3 else _cyclic(n)
    return _cyclic(3) if n == 3 else []


def _read(text: str) -> list[_Factor]:
    text = _ALIASES.get(text, text)
    if text in _BY_NAME:
        return [_BY_NAME[text]]
    if match := _SERIES.fullmatch(text):
        return _member(match[1], int(match[2] or match[3]))
    for place, sign in enumerate(text):
        if sign == "x" and text.count("(", 0, place) == text.count(")", 0, place):
            return _read(text[:place]) + _read(text[place + 1 :])
    if match := re.fullmatch(r"([^:^]+|\(.+\))\^([1-9][0-9]*)", text):
        factors = _read(match[1])
        if len(factors) * int(match[2]) > MAX_PATTERN_Q:
            raise GroupTooLarge
        return factors * int(match[2]) if factors else []
    if text.startswith("(") and text.endswith(")"):
        return _read(text[1:-1])
    raise _Unknown


def _plain(name: str) -> str:
    """One spelling for the many ways to type or typeset a name."""
    text = re.sub("[⁰¹²³⁴-⁹]+", r"^\g<0>", name).replace("**", "^")
    text = unicodedata.normalize("NFKC", text).lower()
    text = re.sub(r"\\(?:mathbb|mathrm)", "", text).replace(r"\rtimes", ":")
    text = re.sub(r"\\times|\\oplus", "x", text).translate(_SIGNS)
    # A space between digits stays, so that "Z2 2" is not read as Z22.
    text = re.sub(r"(?<![0-9])\s+|\s+(?![0-9])", "", text)
    text = re.sub(r"z/([0-9]+)z?", r"z\1", text)
    return re.sub(r"(?<![a-wyz])c(?=[0-9(])", "z", text)


def parse_group(name: str) -> Group:
    """The group that a name stands for.

    >>> parse_group("C2 x C3"), parse_group("Z₂×S₃")
    (<Group Z6: order=6>, <Group D6: order=12>)
    """
    if len(name) > MAX_NAME_LENGTH:
        raise InputError(f"a group's name is longer than the limit of {MAX_NAME_LENGTH} characters")
    try:
        group = Group(tuple(sorted(_read(_plain(name)))))
        if group.order > MAX_PATTERN_Q:
            raise GroupTooLarge
    except _Unknown:
        raise InputError(
            f"unknown group {quoted(name)}: use a name such as Z5, D5 (order 10), Dic3, Q8, S4, A4 "
            "or SL(2,3), or a product such as Z2xZ4 or Z2^3"
        ) from None
    except GroupTooLarge:
        raise GroupTooLarge(
            f"the order of the group {quoted(name)} is past the limit of {MAX_PATTERN_Q}"
        ) from None
    if group.order == 1:
        raise InputError(f"the group {quoted(name)} has one element, and a pattern needs two")
    return group


def _products(order: int, factors: list[_Factor]) -> Iterator[tuple[_Factor, ...]]:
    if order == 1:
        yield ()
    for place, factor in enumerate(factors):
        if order % factor.order == 0:
            for rest in _products(order // factor.order, factors[place:]):
                yield factor, *rest


@cache
def _groups_of_order(order: int) -> list[Group]:
    factors = set(_SINGLE_GROUPS)
    for n in range(1, order + 1):
        if order % n == 0:
            factors.update(_cyclic(n), _dihedral(n), _dicyclic(n))
    groups = map(Group, _products(order, sorted(factors)))
    return sorted(groups, key=lambda group: (not group.abelian, len(group._factors), group.name))


def groups_up_to(order: int) -> tuple[Group, ...]:
    """Every group that has a name, from order 2 to this one. Up to 24, that is every group.

    >>> [group.name for group in groups_up_to(6)]
    ['Z2', 'Z3', 'Z4', 'Z2^2', 'Z5', 'Z6', 'S3']
    """
    if order > MAX_PATTERN_Q:
        raise InputError(f"the order {order} is past the limit of {MAX_PATTERN_Q} for a group")
    return tuple(group for n in range(2, order + 1) for group in _groups_of_order(n))


def named_group(table: CayleyTable) -> Group | None:
    """The group with this multiplication table, if it has a name."""
    return next((g for g in _groups_of_order(len(table)) if are_isomorphic(table, g.table)), None)
