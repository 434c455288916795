"""The functions that a map's formulas may use: roots of numbers, arithmetic, and rewriting."""

import re
from fractions import Fraction
from functools import partial

from birat.limits import MAX_FORMULA_LENGTH
from birat.parsing.formula import Call, Formula, Function, Number, Power, Product, Sum

IMAGINARY_UNIT = Call("sqrt", Number(Fraction(-1)))
NOT_RATIONAL = re.compile(
    "a?(?:rc)?(?:sin|cos|tan|cot|sec|csc)h?|exp|log|ln|abs|min|max|floor|ceil|sign|sgn|conj|cbrt"
    "|mod|pi|oo|zoo|inf|infinity|nan|none|true|false|sqrt.+"
    "|factorial|binomial|fibonacci|lucasl?|prime|harmonic(?:number)?|A[0-9]{6}",
    re.IGNORECASE,
)


def _power(base: Formula, exponent: Formula) -> Formula:
    """Maple and Mathematica print √2 as 2^(1/2)."""
    match exponent:
        case Product(((1, Number(odd) | Sum(((_, Number(odd)),)) as top), (-1, Number(two)))):
            if two == 2 and odd % 2 == 1:
                root = Call("sqrt", base)
                return root if top == Number(Fraction(1)) else Power(root, top)
    return Power(base, exponent)


def _product(*factors: Formula) -> Formula:
    return Product(tuple((1, factor) for factor in factors))


def _sum(*terms: Formula) -> Formula:
    return Sum(tuple((1, term) for term in terms))


def _quotient(top: Formula, bottom: Formula | None = None) -> Formula:
    return Product(((1, top), (-1, bottom))) if bottom else top


def _first(formula: Formula, *_: Formula) -> Formula:
    return formula


_TWO, _ONE_OR_TWO, _SEVERAL = range(2, 3), range(1, 3), range(2, MAX_FORMULA_LENGTH)
REWRITING = (
    "Together Simplify FullSimplify Factor Expand ExpandAll Cancel Evaluate HoldForm "
    "together simplify factor expand cancel ratsimp radsimp sympify normal radnormal evala combine "
    "simplify_full full_simplify simplify_rational Integer QQ ZZ SR"
)
FUNCTIONS = {
    name: function
    for names, function in (
        ("sqrt Sqrt", Function(partial(Call, "sqrt"))),
        ("root RootOf", Function(partial(Call, "root"))),
        ("^ Power Pow pow power", Function(_power, _TWO)),
        ("sqr", Function(lambda base: Power(base, Number(Fraction(2))))),
        ("Rational Fraction", Function(_quotient, _ONE_OR_TWO)),
        ("Divide", Function(_quotient, _TWO)),
        ("Times Mul", Function(_product, _SEVERAL)),
        ("Plus Add", Function(_sum, _SEVERAL)),
        ("Subtract", Function(lambda a, b: Sum(((1, a), (-1, b))), _TWO)),
        ("Minus", Function(lambda a: Sum(((-1, a),)))),
        ("Complex", Function(lambda a, b: _sum(a, _product(b, IMAGINARY_UNIT)), _TWO)),
        # The second argument of these only names a variable.
        ("Collect Apart collect apart", Function(_first, _ONE_OR_TWO)),
        (REWRITING, Function(_first)),
    )
    for name in names.split()
}


def functions_in(text: str) -> dict[str, Function]:
    """The functions that a text applies. With no bracket after it, ``factor`` is a parameter."""
    applied = {"^", "sqrt", "Sqrt", "root", *re.findall(r"([A-Za-z_]++)\s*[(\[{]", text)}
    return {name: FUNCTIONS[name] for name in applied & FUNCTIONS.keys()}
