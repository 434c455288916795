"""Maps and patterns as SymPy objects, built from their coefficients and never from text."""

from collections.abc import Sequence
from typing import Any

import sympy
from flint import fmpz_mpoly

from birat.maps.formula_map import GENERATOR, INDEX, FormulaMap, Polynomial
from birat.matrix_patterns.pattern import Pattern

N = sympy.Symbol(INDEX)


def polynomial(coefficients: Sequence[int], variable: str) -> Any:
    symbol = sympy.Symbol(variable)
    return sympy.Add(*(c * symbol**k for k, c in enumerate(coefficients)))


def root(coefficients: Sequence[int], variable: str, index: int = 0) -> Any:
    """A root of an irreducible polynomial: the larger in radicals for a quadratic."""
    if len(coefficients) == 3:
        c, b, a = coefficients
        return (sympy.sqrt(sympy.Integer(b * b - 4 * a * c)) - b) / (2 * a)
    return sympy.CRootOf(sympy.Poly(coefficients[::-1], sympy.Symbol(variable)), index)


def pattern_matrix(pattern: Pattern) -> Any:
    entries = [sympy.Symbol(f"x{k}") for k in range(pattern.size)]
    return sympy.ImmutableMatrix(pattern.q, pattern.q, pattern.fill(entries))


class SymbolicMap:
    """A map in its standard names. With ``named_root`` the field's generator stays the symbol t."""

    def __init__(self, mapping: FormulaMap, *, named_root: bool = False) -> None:
        self._mapping = mapping
        self.variables = tuple(map(sympy.Symbol, mapping.variables))
        self._moving = [N if w == INDEX else _term(w, N) for w in mapping.moving]
        self._names = [*self.variables, *map(sympy.Symbol, mapping.constants), *self._moving]
        if mapping.is_algebraic:
            minimal = mapping.field.minimal_polynomial
            self._names.append(sympy.Symbol(GENERATOR) if named_root else root(minimal, GENERATOR))

    def _sum(self, part: fmpz_mpoly) -> Any:
        return sympy.Add(
            *(
                int(c) * sympy.Mul(*(x ** int(k) for x, k in zip(self._names, powers, strict=True)))
                for powers, c in part.to_dict().items()
            )
        )

    def _quotients(self, by_phase: Sequence[Sequence[Polynomial]]) -> list[Any]:
        phases = (
            [self._sum(q.numerator) / self._sum(q.denominator) for q in self._mapping.quotients(g)]
            for g in by_phase
        )
        sign = sympy.Integer(-1) ** N
        return [
            forms[0]
            if forms[0] == forms[-1]
            else (forms[0] * (1 + sign) + forms[1] * (1 - sign)) / 2
            for forms in zip(*phases, strict=True)
        ]

    def images(self) -> list[Any]:
        return self._quotients([phase.polynomials for phase in self._mapping.phases])

    def laws(self) -> tuple[Any, ...]:
        """The next value of each coefficient that is neither n nor generic afresh."""
        by_name = zip(*(phase.laws for phase in self._mapping.phases), strict=True)
        return tuple(
            sympy.Eq(_term(name, N + 1), self._quotients(laws)[0], evaluate=False)
            for name, laws in zip(self._mapping.moving, by_name, strict=True)
            if laws[0] and name != INDEX
        )


def _term(name: str, index: Any) -> Any:
    return sympy.IndexedBase(sympy.Symbol(name))[index]
