"""Rational maps of projective space, given by formulas and held in a canonical form."""

import random
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, reduce
from itertools import permutations

from flint import fmpz_mat, fmpz_mpoly, fmpz_mpoly_ctx

from birat.errors import InputError, quoted
from birat.integers import decimal
from birat.limits import MAX_GENERIC_PARAMETERS, MAX_MAP_DEGREE, MAX_VARIABLES
from birat.maps.custom import digest
from birat.maps.formula import NAME, Formula, names_in, parse_formula, plain_name
from birat.maps.rational import Evaluator, Rational, product

# The exponents of the homogeneous coordinates and then of the generic parameters; a coefficient.
Monomial = tuple[tuple[int, ...], int]
Polynomial = tuple[Monomial, ...]

PARAMETER_NAMES = "abcdfg"
_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi rho sigma tau phi chi "
    "psi omega"
)


@dataclass(frozen=True)
class FormulaMap:
    """Coprime homogeneous polynomials. The last coordinate is 1 on the affine chart."""

    polynomials: tuple[Polynomial, ...]

    @property
    def size(self) -> int:
        return len(self.polynomials)

    @property
    def q(self) -> None:
        return None

    @property
    def degree(self) -> int:
        return sum(self.polynomials[0][0][0][: self.size])

    @property
    def parameter_count(self) -> int:
        return len(self.polynomials[0][0][0]) - self.size

    @cached_property
    def label(self) -> str:
        text = ";".join(
            " ".join(f"{decimal(c)}:{','.join(map(str, powers))}" for powers, c in polynomial)
            for polynomial in self.polynomials
        )
        return f"M{self.size - 1}.{digest(text)}"

    @property
    def variables(self) -> list[str]:
        """Standard names for the affine coordinates."""
        count = self.size - 1
        return list("xyz"[:count]) if count <= 3 else [f"x{i + 1}" for i in range(count)]

    @property
    def parameters(self) -> list[str]:
        """Standard names for the generic parameters."""
        return list(PARAMETER_NAMES[: self.parameter_count])

    def affine(self) -> list[Rational]:
        """The formulas on the affine chart, in the standard names."""
        context = fmpz_mpoly_ctx.get((*self.variables, *self.parameters), "lex")
        last = self.size - 1
        *tops, bottom = (
            context.from_dict({powers[:last] + powers[last + 1 :]: c for powers, c in polynomial})
            for polynomial in self.polynomials
        )
        return [Rational.reduced(top, bottom) for top in tops]

    def text(self) -> str:
        """The affine formulas, as ``--map`` reads them."""

        def factor(polynomial: fmpz_mpoly, bare: str) -> str:
            return str(polynomial) if re.fullmatch(bare, str(polynomial)) else f"({polynomial})"

        return ", ".join(
            str(f.numerator)
            if f.denominator.is_one()
            else "/".join((factor(f.numerator, r"\S+"), factor(f.denominator, r"[\w^]+")))
            for f in self.affine()
        )


def parse_map(
    formulas: str,
    variables: str | Sequence[str],
    values: Mapping[str, str | int | Fraction] | None = None,
    *,
    homogeneous: bool = False,
) -> FormulaMap:
    """Read a map. A parameter without a value is generic.

    >>> parse_map("v, (v + k)/u", "u,v").text()
    'y, (y + a)/x'
    """
    names = _variable_names(variables, homogeneous)
    bound = _parameter_values(values or {}, names)
    texts = _split_formulas(formulas)
    if len(texts) != len(names):
        raise InputError(
            f"the number of formulas ({len(texts)}) must equal the number of variables "
            f"({len(names)}: {', '.join(names)})"
        )
    trees = [_parse_component(text, names, list(bound)) for text in texts]
    used = set().union(*map(names_in, trees))
    if unused := sorted(set(bound) - used):
        raise InputError(f"the parameter {unused[0]} is set, but the map does not use it")
    generic = sorted(used - set(names) - set(bound))
    if imaginary := {"i", "I"}.intersection(generic):
        raise InputError(
            f"{imaginary.pop()} would be a generic parameter, not √−1: coefficients are rational. "
            "If a parameter is meant, give it another name"
        )
    if len(generic) > MAX_GENERIC_PARAMETERS:
        raise InputError(
            f"{len(generic)} generic parameters is past the limit of {MAX_GENERIC_PARAMETERS}"
        )
    evaluate = Evaluator([*names, *generic], bound)
    components = [evaluate(tree) for tree in trees]
    if not homogeneous:
        one = evaluate.context.constant(1)
        components.append(Rational(one, one))
    return canonical_map(_clear_denominators(components), homogeneous=homogeneous)


def _variable_names(variables: str | Sequence[str], homogeneous: bool) -> list[str]:
    listed = re.findall(r"[^\s,;:()\[\]]+", variables) if isinstance(variables, str) else variables
    names = [plain_name(name) for name in listed]
    for name in names:
        if not re.fullmatch(NAME, name):
            raise InputError(f"{quoted(name)} cannot be the name of a variable")
        if names.count(name) > 1:
            raise InputError(f"the variable {name} is listed twice")
    if not 1 <= len(names) - homogeneous <= MAX_VARIABLES:
        raise InputError(f"a map's dimension must be 1 to {MAX_VARIABLES}")
    return names


def _parameter_values(
    values: Mapping[str, str | int | Fraction], variables: Sequence[str]
) -> dict[str, Fraction]:
    bound = {}
    for key, text in values.items():
        name = plain_name(key)
        if name in variables or not re.fullmatch(NAME, name):
            raise InputError(f"{quoted(name)} cannot be set: it is not a parameter")
        try:
            value = Evaluator(["unused"], {})(parse_formula(str(text), [])).constant()
        except InputError as error:
            raise InputError(f"the value of {name} must be a rational number: {error}") from None
        bound[name] = value or Fraction(0)
    return bound


def _split_formulas(text: str) -> list[str]:
    """Split at commas, semicolons or colons, inside one pair of brackets or none."""
    text = text.strip()
    if re.search("->|→|↦", text):
        raise InputError("give the map's images alone, without the arrow: 'y, x + y^2'")
    parts = re.split("[,;:]", text)
    opened = sum(map(parts[0].count, "([{")) - sum(map(parts[0].count, ")]}"))
    if opened == 1 and text[0] + text[-1] in ("()", "[]", "{}"):
        parts = re.split("[,;:]", text[1:-1])
    return [part.strip() for part in parts]


def _parse_component(text: str, variables: Sequence[str], bound: Sequence[str]) -> Formula:
    def is_parameter(name: str) -> bool:
        # A longer word may be a product (bx) or a function (sin), and x2 may be a slip for x^2.
        stem = name.rstrip("0123456789").removesuffix("_")
        return stem not in variables and (len(stem) == 1 or stem in _GREEK.split())

    return parse_formula(text, [*variables, *bound], is_parameter)


def _clear_denominators(components: Sequence[Rational]) -> list[fmpz_mpoly]:
    common = reduce(lambda a, b: product(a, b / a.gcd(b)), (f.denominator for f in components))
    return [product(f.numerator, common / f.denominator) for f in components]


def canonical_map(polynomials: Sequence[fmpz_mpoly], *, homogeneous: bool) -> FormulaMap:
    """Check a map and bring it to canonical form. Labels hash it, so this must never change."""
    size = len(polynomials)
    if any(polynomial.is_zero() for polynomial in polynomials):
        raise InputError("the map is not dominant: one of its formulas is zero")
    common = reduce(fmpz_mpoly.gcd, polynomials)
    terms = [
        [(tuple(map(int, powers)), int(c)) for powers, c in (polynomial / common).terms()]
        for polynomial in polynomials
    ]
    given = size if homogeneous else size - 1
    degrees = {sum(powers[:given]) for polynomial in terms for powers, _ in polynomial}
    degree = max(degrees)
    if homogeneous and len(degrees) > 1:
        raise InputError("the formulas are not all homogeneous of the same degree")
    if degree > MAX_MAP_DEGREE:
        raise InputError(f"the map's degree {degree} is past the limit of {MAX_MAP_DEGREE}")
    columns = zip(*(powers for polynomial in terms for powers, _ in polynomial), strict=True)
    parameters = [k for k, column in enumerate(columns) if k >= given and any(column)]

    def arranged(order: Sequence[int]) -> tuple[Polynomial, ...]:
        rows = [
            sorted(
                ((*p[: size - 1], degree - sum(p[: size - 1]), *(p[k] for k in order)), c)
                for p, c in polynomial
            )
            for polynomial in terms
        ]
        sign = 1 if rows[-1][0][1] > 0 else -1
        return tuple(tuple((powers, sign * c) for powers, c in row) for row in rows)

    result = FormulaMap(min(map(arranged, permutations(parameters))))
    if not _is_dominant(result):
        raise InputError("the map is not dominant: its Jacobian determinant is zero everywhere")
    return result


def map_from_monomials(polynomials: Sequence[Sequence[Monomial]]) -> FormulaMap:
    context = fmpz_mpoly_ctx.get(("t", len(polynomials[0][0][0])), "lex")
    return canonical_map([context.from_dict(dict(p)) for p in polynomials], homogeneous=True)


def _is_dominant(mapping: FormulaMap) -> bool:
    rng = random.Random(0)
    point = [rng.getrandbits(64) for _ in range(mapping.size + mapping.parameter_count)]
    context = fmpz_mpoly_ctx.get(("t", len(point)), "lex")
    polynomials = [context.from_dict(dict(polynomial)) for polynomial in mapping.polynomials]
    jacobian = [[p.derivative(k)(*point) for k in range(mapping.size)] for p in polynomials]
    return bool(fmpz_mat(jacobian).det() != 0)
