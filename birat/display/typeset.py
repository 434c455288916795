"""Formulas as LaTeX and MathML, through SymPy."""

from collections.abc import Sequence
from typing import Any

import sympy
from sympy.printing.mathml import MathMLPresentationPrinter

from birat.algebra.algebraic import Algebraic
from birat.algebra.notation import factors, radical
from birat.maps.symbolic import polynomial


def latex(expression: Any, order: str = "lex") -> str:
    return str(sympy.latex(expression, order=order))


def mathml(expression: Any, order: str = "lex") -> str:
    markup = str(MathMLPresentationPrinter({"order": order}).doprint(expression))
    return markup.replace("<mo>-</mo>", "<mo>−</mo>")


def _pieces(coefficients: Sequence[int]) -> list[tuple[Any, int, bool]]:
    """Each factor, its power, and whether it needs brackets."""
    found = factors(coefficients)
    return [
        (
            polynomial(factor, "u"),
            power,
            sum(map(bool, factor)) > 1 and (len(found) > 1 or power > 1),
        )
        for factor, power in found
    ]


def factored_latex(coefficients: Sequence[int]) -> str:
    return "".join(
        (f"({latex(factor, 'rev-lex')})" if bracketed else latex(factor, "rev-lex"))
        + (f"^{{{power}}}" if power > 1 else "")
        for factor, power, bracketed in _pieces(coefficients)
    )


def quotient_latex(numerator: Sequence[int], denominator: Sequence[int]) -> str:
    return rf"\frac{{{factored_latex(numerator)}}}{{{factored_latex(denominator)}}}"


def quotient_mathml(numerator: Sequence[int], denominator: Sequence[int]) -> str:
    def piece(factor: Any, power: int, bracketed: bool) -> str:
        markup = mathml(factor, "rev-lex")
        if bracketed:
            markup = f'<mrow><mo stretchy="false">(</mo>{markup}<mo stretchy="false">)</mo></mrow>'
        return f"<msup>{markup}<mn>{power}</mn></msup>" if power > 1 else markup

    sides = ("".join(piece(*found) for found in _pieces(side)) for side in (numerator, denominator))
    return "<mfrac>" + "".join(f"<mrow>{side}</mrow>" for side in sides) + "</mfrac>"


def _radical_parts(number: Algebraic) -> tuple[Any, int]:
    whole, multiple, radicand, divisor = radical(number)
    root = sympy.Pow(radicand, sympy.S.Half, evaluate=False)
    term = root if multiple == 1 else sympy.Mul(multiple, root, evaluate=False)
    return sympy.Add(whole, term, evaluate=False) if whole else term, divisor


def radical_latex(number: Algebraic) -> str:
    top, divisor = _radical_parts(number)
    return latex(top, "none") if divisor == 1 else rf"\frac{{{latex(top, 'none')}}}{{{divisor}}}"


def radical_mathml(number: Algebraic) -> str:
    top, divisor = _radical_parts(number)
    markup = mathml(top, "none")
    return markup if divisor == 1 else f"<mfrac><mrow>{markup}</mrow><mn>{divisor}</mn></mfrac>"
