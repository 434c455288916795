"""Each language's polynomials, quotients and radicals, against SymPy and by their values."""

from xml.etree import ElementTree

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from birat.algebra.algebraic import Algebraic
from birat.algebra.notation import (
    CODE,
    LATEX,
    MATHML,
    TEXT,
    polynomial_text,
    quotient_text,
    radical_text,
)
from birat.parsing.evaluation import Evaluator
from birat.parsing.formula import parse_formula

POLYNOMIALS = st.lists(st.integers(-12, 12), max_size=12).map(lambda lower: [*lower, 2])


def read_mathml(node):
    parts = [read_mathml(child) for child in node]
    forms = {"mfrac": "({})/({})", "msup": "{}^{}", "msqrt": "sqrt({})"}
    text = (node.text or " ".join(parts)).replace("\N{INVISIBLE TIMES}", "*")
    return forms[node.tag].format(*parts) if node.tag in forms else text


@given(POLYNOMIALS)
def test_latex_is_as_sympy_prints_it(coefficients):
    expected = sympy.Poly(coefficients[::-1], sympy.Symbol("lambda")).as_expr()
    written = polynomial_text(coefficients, r"\lambda", LATEX, descending=True)
    assert written == sympy.latex(expected, order="lex")


@pytest.mark.parametrize("writer", [TEXT, CODE, MATHML])
@given(POLYNOMIALS, POLYNOMIALS)
def test_a_quotient_keeps_its_value(writer, top, bottom):
    text = quotient_text(top, bottom, "u", writer)
    if writer is MATHML:
        text = read_mathml(ElementTree.fromstring(text))
    above, below = (sum(c * 101**k for k, c in enumerate(side)) for side in (top, bottom))
    assert Evaluator(["z"], {"u": 101})(parse_formula(text, "u")).constant() * below == above


def test_latex_brackets_a_factor_unless_it_is_alone():
    assert quotient_text([1, 1], [1, -2, 1], "u", LATEX) == r"\frac{1 + u}{(1 - u)^{2}}"
    assert quotient_text([0, 0, -2], [1, -5, 4], "u", LATEX) == r"\frac{-2u^{2}}{(1 - u)(1 - 4 u)}"


@pytest.mark.parametrize(
    ("polynomial", "latex", "mathml"),
    [
        ((1, -7, 1), r"\frac{7 + 3 \sqrt{5}}{2}", "(7 + 3 * sqrt(5))/(2)"),
        ((-3, 1, 1), r"\frac{-1 + \sqrt{13}}{2}", "(− 1 + sqrt(13))/(2)"),
        ((-8, 0, 1), r"2 \sqrt{2}", "2 * sqrt(2)"),
    ],
)
def test_radicals(polynomial, latex, mathml):
    assert radical_text(Algebraic(polynomial), LATEX) == latex
    markup = f"<math>{radical_text(Algebraic(polynomial), MATHML)}</math>"
    assert read_mathml(ElementTree.fromstring(markup)) == mathml
