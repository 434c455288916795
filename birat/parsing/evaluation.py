"""Formulas evaluated as rational functions."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from birat.algebra.field_ring import integer_context
from birat.algebra.rational import Rational
from birat.errors import InputError
from birat.limits import MAX_EXPONENT
from birat.parsing.formula import Formula, Name, Number, Power, Product, Sum


class Evaluator:
    """Evaluates formulas in some unknowns, with other names bound to values."""

    def __init__(self, unknowns: Sequence[str], values: Mapping[str, Fraction | int]) -> None:
        self.context = integer_context(len(unknowns))
        self.bound = {name: self.number(value) for name, value in values.items()}
        self.bound |= {name: self.unknown(place) for place, name in enumerate(unknowns)}

    def unknown(self, place: int) -> Rational:
        return Rational(self.context.gen(place), self.context.constant(1))

    def number(self, value: Fraction | int) -> Rational:
        return Rational(*(self.context.constant(part) for part in value.as_integer_ratio()))

    def __call__(self, formula: Formula) -> Rational:
        match formula:
            case Number(value):
                return self.number(value)
            case Name(name):
                return self.bound[name]
            case Sum(terms):
                total = self.number(0)
                for sign, term in terms:
                    total = total.plus(self(term), sign)
                return total
            case Product(factors):
                total = self.number(1)
                for direction, factor in factors:
                    total = total.times(self(factor).power(direction))
                return total
            case Power(base, exponent):
                return self(base).power(whole_exponent(self(exponent).constant()))
        raise InputError("a sequence or a function cannot stand here")


def whole_exponent(value: Fraction | None) -> int:
    if value is None:
        raise InputError("an exponent must be a whole number, unless it is in a map's --index")
    if value.denominator != 1:
        raise InputError(
            "an exponent must be a whole number; a map takes a root as sqrt(2) or root(t^3 - 2)"
        )
    if abs(value) > MAX_EXPONENT:
        raise InputError(f"an exponent is past the limit of {MAX_EXPONENT}")
    return int(value)
