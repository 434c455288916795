"""Integers as decimal text, past the 4,300 digits at which ``str`` and ``int`` give up."""

from collections.abc import Iterable
from itertools import repeat

from gmpy2 import mpz


def decimal(number: int) -> str:
    return str(mpz(number))


def integer(text: str) -> int:
    return int(mpz(text, 10))


def decimals(numbers: Iterable[int]) -> list[str]:
    return list(map(str, map(mpz, numbers)))


def integers(texts: Iterable[str]) -> tuple[int, ...]:
    return tuple(map(int, map(mpz, texts, repeat(10))))
