"""Integers as decimal text, past the 4,300 digits at which ``str`` and ``int`` give up."""

from collections.abc import Iterable

from gmpy2 import mpz


def decimal(number: int) -> str:
    return str(mpz(number))


def integer(text: str) -> int:
    return int(mpz(text, 10))


def decimals(numbers: Iterable[int]) -> list[str]:
    return [decimal(number) for number in numbers]


def integers(texts: Iterable[str]) -> tuple[int, ...]:
    return tuple(integer(text) for text in texts)
