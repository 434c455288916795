"""Polynomials, f(u) and λ written for people, or in the plain syntax that code shares."""

from collections.abc import Sequence
from math import gcd
from typing import NamedTuple

from flint import fmpz

from birat.algebra.algebraic import Algebraic
from birat.algebra.factoring import factored
from birat.util.integers import decimal

SUPERSCRIPT = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def _power(base: str, exponent: int, code: bool) -> str:
    if exponent == 1:
        return base
    return f"{base}^{exponent}" if code else base + str(exponent).translate(SUPERSCRIPT)


def signed_sum(terms: Sequence[tuple[int, str]], *, code: bool = False) -> str:
    """A sum of integer multiples of symbols, where an empty symbol stands for 1."""
    minus, times = ("-", "*") if code else ("−", "")
    text = ""
    for coefficient, symbol in terms:
        if coefficient:
            size = [] if abs(coefficient) == 1 and symbol else [decimal(abs(coefficient))]
            sign = minus if coefficient < 0 else "+"
            text += f" {sign} " if text else sign.strip("+")
            text += times.join([*size, symbol] if symbol else size)
    return text or "0"


def polynomial_text(
    polynomial: Sequence[int], variable: str, *, descending: bool = False, code: bool = False
) -> str:
    """Write out coefficients that run from the constant term up.

    >>> polynomial_text([1, -7, 1], "x", descending=True)
    'x² − 7x + 1'
    """
    terms = [(c, _power(variable, k, code) if k else "") for k, c in enumerate(polynomial)]
    return signed_sum(terms[::-1] if descending else terms, code=code)


def factors(polynomial: Sequence[int]) -> list[tuple[tuple[int, ...], int]]:
    """Irreducible factors that start positive, with their powers, after a constant if not 1."""
    constant, found = factored(tuple(polynomial))
    listed = []
    for factor, power in found:
        sign = 1 if next(c for c in factor if c) > 0 else -1
        constant *= sign**power
        listed.append((tuple(c * sign for c in factor), power))
    listed.sort(key=lambda item: (len(item[0]), [abs(c) for c in item[0]], item[0]))
    return listed if constant == 1 and listed else [((int(constant),), 1), *listed]


def quotient_text(
    numerator: Sequence[int], denominator: Sequence[int], variable: str = "u", *, code: bool = False
) -> str:
    """A quotient with both parts factored.

    >>> quotient_text([1, 4, 4], [1, -5, 4])
    '(1 + 2u)² / ((1 − u)(1 − 4u))'
    """

    def pieces(polynomial: Sequence[int]) -> list[str]:
        written = [(polynomial_text(f, variable, code=code), k) for f, k in factors(polynomial)]
        return [_power(f"({text})" if " " in text else text, k, code) for text, k in written]

    times = "*" if code else ""
    top, bottom = times.join(pieces(numerator)), pieces(denominator)
    if bottom == ["1"]:
        return top
    return f"{top} / {bottom[0]}" if len(bottom) == 1 else f"{top} / ({times.join(bottom)})"


def recurrence_start(numerator: Sequence[int], denominator: Sequence[int]) -> int:
    """The first n at which the denominator's recurrence holds and needs no term before d(0)."""
    return max(len(numerator), len(denominator) - 1)


def recurrence_text(numerator: Sequence[int], denominator: Sequence[int]) -> str:
    terms = [(-c, f"d(n−{k})") for k, c in enumerate(denominator) if k]
    return f"d(n) = {signed_sum(terms)} for n ≥ {recurrence_start(numerator, denominator)}"


class Radical(NamedTuple):
    """(whole + multiple·√radicand) / divisor"""

    whole: int
    multiple: int
    radicand: int
    divisor: int


def radical(number: Algebraic) -> Radical:
    """A quadratic irrational in radicals."""
    c, b, a = number.minimal_polynomial
    multiple, radicand = 1, b * b - 4 * a * c
    for prime, power in fmpz(radicand).factor_smooth(20):
        multiple *= int(prime) ** (power // 2)
    common = gcd(b, multiple, 2 * a)
    return Radical(-b // common, multiple // common, radicand // multiple**2, 2 * a // common)


def algebraic_text(number: Algebraic) -> str:
    """A rational, radicals for a quadratic, and otherwise the polynomial.

    >>> algebraic_text(Algebraic((1, -7, 1)))
    '(7 + 3√5)/2'
    """
    polynomial = number.minimal_polynomial
    if number.degree == 1:
        return decimal(-polynomial[0]) + (f"/{decimal(polynomial[1])}" if polynomial[1] > 1 else "")
    if number.degree > 2:
        return f"largest root of {polynomial_text(polynomial, 'x', descending=True)}"
    whole, multiple, radicand, divisor = radical(number)
    top = signed_sum([(whole, ""), (multiple, f"√{decimal(radicand)}")])
    return top if divisor == 1 else f"({top})/{divisor}"
