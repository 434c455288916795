"""f(u) and λ as SymPy objects, beside the map that they belong to."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import sympy
from flint import fmpz_poly

from birat.algebra.notation import factors
from birat.maps.formula_map import FormulaMap
from birat.maps.symbolic import N, SymbolicMap, pattern_matrix, polynomial, root
from birat.matrix_patterns.pattern import Pattern
from birat.series.fit import Fit

_PARTS = ("f", "lambda_", "minimal_polynomial", "map", "laws", "index", "matrix")


@dataclass(frozen=True, repr=False)
class Symbolic:
    """Each part is built when it is asked for. What is not known, or does not apply, is None."""

    _fit: Fit | None
    _minimal: tuple[int, ...] | None
    _mapping: FormulaMap | None = None
    _pattern: Callable[[], Pattern | None] = lambda: None

    @property
    def f(self) -> Any:
        """The confirmed f(u), factored, in the symbol u. A tentative one is not given."""
        return self._fit and _factored(self._fit.numerator) / _factored(self._fit.denominator)

    @property
    def lambda_(self) -> Any:
        """The exact λ: a rational, radicals for a quadratic, and otherwise a CRootOf."""
        if self._minimal is None:
            return None
        # python-flint's stubs omit the multiplicity that comes with each root.
        roots: Any = fmpz_poly(list(self._minimal)).complex_roots()
        # SymPy numbers the real roots first, in order.
        return root(self._minimal, "x", sum(z.imag.is_zero() for z, _ in roots) - 1)

    @property
    def minimal_polynomial(self) -> Any:
        """The minimal polynomial of λ, in the symbol x."""
        return self._minimal and polynomial(self._minimal, "x")

    @property
    def map(self) -> Any:
        """A map given by formulas, as a Lambda from its affine coordinates to a Tuple."""
        if self._mapping is None:
            return None
        symbolic = SymbolicMap(self._mapping)
        return sympy.Lambda(symbolic.variables, sympy.Tuple(*symbolic.images()))

    @property
    def laws(self) -> tuple[Any, ...]:
        """The equations that give the next value of the map's coefficients w1[n], w2[n], …."""
        return SymbolicMap(self._mapping).laws() if self._mapping else ()

    @property
    def index(self) -> Any:
        """The symbol n, if the map changes from step to step."""
        return N if self._mapping and not self._mapping.is_autonomous else None

    @property
    def matrix(self) -> Any:
        """A pattern's general matrix, in the symbols x0, x1, …."""
        pattern = self._pattern()
        return pattern and pattern_matrix(pattern)

    def __repr__(self) -> str:
        return f"<SymPy objects: {', '.join(f'.{name}' for name in _PARTS)}>"


def _factored(coefficients: Sequence[int]) -> Any:
    return sympy.Mul(*(polynomial(factor, "u") ** k for factor, k in factors(coefficients)))
