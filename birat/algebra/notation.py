"""Print polynomials, f(u) and λ as text, code, LaTeX or MathML."""

from collections.abc import Callable, Iterator, Sequence
from math import gcd
from typing import NamedTuple

from flint import fmpz

from birat.algebra.algebraic import Algebraic
from birat.algebra.factoring import factored
from birat.util.integers import decimal
from birat.util.subscripts import superscript


class Writer(NamedTuple):
    """The syntax of one language. Each {} stands for a part that is already written."""

    plus: str = " + "
    minus: str = " - "
    # The sign of a negative first term.
    negative: str = "-"
    times: str = ""
    number: str = "{}"
    variable: str = "{}"
    brackets: str = "({})"
    root: str = "sqrt({})"
    power: Callable[[str, int], str] = "{}^{}".format
    # A fraction with a bar. Without one, a quotient is written with a slash and brackets.
    fraction: str | None = None


TEXT = Writer(minus=" − ", negative="−", root="√{}", power=lambda base, k: base + superscript(k))
# Sage, GP and Mathematica all read a polynomial in this syntax.
CODE = Writer(times="*")
LATEX = Writer(
    times=" ", root=r"\sqrt{{{}}}", power="{}^{{{}}}".format, fraction=r"\frac{{{}}}{{{}}}"
)
MATHML = Writer(
    plus='<mo form="infix">+</mo>',
    minus='<mo form="infix">−</mo>',
    negative='<mo form="prefix">−</mo>',
    times="<mo>\N{INVISIBLE TIMES}</mo>",
    number="<mn>{}</mn>",
    variable="<mi>{}</mi>",
    brackets='<mrow><mo stretchy="false">(</mo>{}<mo stretchy="false">)</mo></mrow>',
    root="<msqrt><mn>{}</mn></msqrt>",
    power="<msup>{}<mn>{}</mn></msup>".format,
    fraction="<mfrac><mrow>{}</mrow><mrow>{}</mrow></mfrac>",
)


def power_text(base: str, exponent: int, writer: Writer) -> str:
    """A power, which is empty for the exponent 0."""
    return writer.power(base, exponent) if exponent > 1 else base * exponent


def signed_terms(terms: Sequence[tuple[int, str]], writer: Writer) -> list[str]:
    """Each nonzero multiple of a symbol, with its sign. An empty symbol stands for 1."""
    written: list[str] = []
    for coefficient, symbol in terms:
        if coefficient:
            plus, minus = (writer.plus, writer.minus) if written else ("", writer.negative)
            size = writer.number.format(decimal(abs(coefficient)))
            if symbol:
                size = symbol if abs(coefficient) == 1 else size + writer.times + symbol
            written.append((minus if coefficient < 0 else plus) + size)
    return written or [writer.number.format(0)]


def signed_sum(terms: Sequence[tuple[int, str]], writer: Writer = TEXT) -> str:
    return "".join(signed_terms(terms, writer))


def polynomial_terms(
    polynomial: Sequence[int], variable: str, writer: Writer, *, descending: bool = False
) -> list[str]:
    x = writer.variable.format(variable)
    terms = [(c, power_text(x, k, writer)) for k, c in enumerate(polynomial)]
    return signed_terms(terms[::-1] if descending else terms, writer)


def polynomial_text(
    polynomial: Sequence[int], variable: str, writer: Writer = TEXT, *, descending: bool = False
) -> str:
    """Write out coefficients that run from the constant term up.

    >>> polynomial_text([1, -7, 1], "x", descending=True)
    'x² − 7x + 1'
    """
    return "".join(polynomial_terms(polynomial, variable, writer, descending=descending))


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


def factor_terms(
    polynomial: Sequence[int], variable: str, writer: Writer
) -> Iterator[tuple[list[str], int, bool]]:
    """Each factor's written terms, its power, and whether it needs brackets."""
    found = factors(polynomial)
    for factor, power in found:
        terms = polynomial_terms(factor, variable, writer)
        alone_on_bar = writer.fraction and len(found) == power == 1
        yield terms, power, len(terms) > 1 and not alone_on_bar


def factor_texts(polynomial: Sequence[int], variable: str, writer: Writer) -> list[str]:
    return [
        power_text((writer.brackets if bracketed else "{}").format("".join(terms)), power, writer)
        for terms, power, bracketed in factor_terms(polynomial, variable, writer)
    ]


def quotient_text(
    numerator: Sequence[int], denominator: Sequence[int], variable: str = "u", writer: Writer = TEXT
) -> str:
    """A quotient with both parts factored.

    >>> quotient_text([1, 4, 4], [1, -5, 4])
    '(1 + 2u)² / ((1 − u)(1 − 4u))'
    """
    above, below = (factor_texts(side, variable, writer) for side in (numerator, denominator))
    if writer.fraction:
        return writer.fraction.format("".join(above), "".join(below))
    top, bottom = writer.times.join(above), writer.times.join(below)
    if bottom == "1":
        return top
    return f"{top} / {bottom}" if len(below) == 1 else f"{top} / ({bottom})"


def recurrence_start(numerator: Sequence[int], denominator: Sequence[int]) -> int:
    """The first n at which the denominator's recurrence holds and needs no term before d(0)."""
    return max(len(numerator), len(denominator) - 1)


def recurrence_text(numerator: Sequence[int], denominator: Sequence[int]) -> str:
    terms = [(-c, f"d(n−{k})") for k, c in enumerate(denominator) if k]
    return f"d(n) = {signed_sum(terms)} for n ≥ {recurrence_start(numerator, denominator)}"


def radical_text(number: Algebraic, writer: Writer = TEXT) -> str:
    """A quadratic irrational in radicals."""
    c, b, a = number.minimal_polynomial
    multiple, discriminant = 1, b * b - 4 * a * c
    for prime, power in fmpz(discriminant).factor_smooth(20):
        multiple *= int(prime) ** (power // 2)
    common = gcd(b, multiple, 2 * a)
    root = writer.root.format(decimal(discriminant // multiple**2))
    top = signed_sum([(-b // common, ""), (multiple // common, root)], writer)
    if common == 2 * a:
        return top
    return (writer.fraction or "({})/{}").format(
        top, writer.number.format(decimal(2 * a // common))
    )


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
    return radical_text(number)
