"""A map or a pattern as MathML, through SymPy, which is slow to import."""

from typing import Any

from sympy.printing.mathml import MathMLPresentationPrinter

from birat.maps.formula_map import FormulaMap
from birat.maps.symbolic import SymbolicMap, pattern_matrix
from birat.matrix_patterns.pattern import Pattern


def _mathml(expression: Any) -> str:
    markup = str(MathMLPresentationPrinter({"order": "lex"}).doprint(expression))
    return markup.replace("<mo>-</mo>", "<mo>−</mo>")


def pattern_mathml(pattern: Pattern) -> str:
    return _mathml(pattern_matrix(pattern))


def map_mathml(mapping: FormulaMap) -> list[str]:
    """The map, and then the law of each coefficient that changes."""
    symbolic = SymbolicMap(mapping, named_root=True)
    before, after = (
        f"<mrow><mo>(</mo>{'<mo>,</mo>'.join(map(_mathml, side))}<mo>)</mo></mrow>"
        for side in (symbolic.variables, symbolic.images())
    )
    return [f"{before}<mo>↦</mo>{after}", *map(_mathml, symbolic.laws())]
