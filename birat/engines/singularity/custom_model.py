"""The singular hypersurfaces of any admissible pattern.

The factors of det that are conjugate over Q behave alike, so we need only its factors over Q.
They are read off one line A − tB: the characteristic polynomial of y = A·B⁻¹ is Π fᵢ^kᵢ, with one
fᵢ for each factor Fᵢ. The algebra that V·B⁻¹ generates is block triangular, the determinant of
each block is a power of one factor, and the spectral projection Pᵢ of y for fᵢ is 1 on the blocks
of Fᵢ and 0 on the others. So on a germ x(ε),

    kᵢ · ord Fᵢ = the residue of tr(Pᵢ · x′ · x⁻¹),

whether or not the algebra is semisimple, and det is never expanded in several variables.
"""

import random
from collections.abc import Sequence
from math import prod

from flint import fmpq_mat, fmpz_poly, nmod_mat, nmod_poly

from birat.engines.fields import random_prime
from birat.engines.singularity.germ import HADAMARD, MATRIX, Germ, Hypersurfaces, Step
from birat.engines.singularity.inverse import coefficient_matrices, invert_matrix
from birat.engines.singularity.models import PRIME_BITS, GermSource, Model, hadamard_step
from birat.engines.singularity.series import Jet, PrecisionLost, group_sums
from birat.engines.terms import UnluckyDraw
from birat.maps.canonical import automorphisms, orbits
from birat.maps.pattern import Pattern


class _Pencil:
    """A random integer line A − tB in the pattern, and the factors of det along it."""

    def __init__(self, pattern: Pattern, rng: random.Random) -> None:
        self.pattern = pattern
        self.a, self.b = ([rng.getrandbits(40) for _ in range(pattern.size)] for _ in "ab")
        a, b = (fmpq_mat(pattern.q, pattern.q, pattern.fill(v)) for v in (self.a, self.b))
        if b.det() == 0:
            raise UnluckyDraw
        self.factors: list[tuple[fmpz_poly, int]] = (b.inv() * a).charpoly().numer().factor()[1]

    def point_on(self, index: int, rng: random.Random) -> tuple[int, list[int]]:
        """A prime for which this factor has a root, and the point of the line there."""
        while True:
            prime = random_prime(rng, PRIME_BITS)
            if roots := nmod_poly(self.factors[index][0], prime).roots():
                t = min(int(root) for root, _ in roots)
                return prime, [(a - t * b) % prime for a, b in zip(self.a, self.b, strict=True)]


class _FactorOrders:
    """Reads the order of each factor of det on a germ, in one prime field."""

    def __init__(self, pencil: _Pencil, prime: int) -> None:
        self._pattern, self._prime = pencil.pattern, prime
        q = pencil.pattern.q
        a, b = (nmod_mat(q, q, pencil.pattern.fill(v), prime) for v in (pencil.a, pencil.b))
        self._y = a * b.inv()
        parts = [nmod_poly(factor, prime) ** power for factor, power in pencil.factors]
        whole = prod(parts[1:], start=parts[0])
        weights = []
        for part, (_, power) in zip(parts, pencil.factors, strict=True):
            common, inverse, _ = (whole // part).xgcd(part)
            if not common.is_one():
                raise UnluckyDraw
            projection = (whole // part) * inverse * pow(power, -1, prime) % whole
            weights.append([projection[k] for k in range(q)])
        self._weights = nmod_mat(weights, prime)

    def __call__(self, jet: Jet, inverse: Jet, pole: int) -> list[int]:
        if pole == 0:
            return [0] * self._weights.nrows()
        if inverse.precision < pole:
            raise PrecisionLost
        q = self._pattern.q
        x = coefficient_matrices(self._pattern, jet, pole + 1)
        y = coefficient_matrices(self._pattern, inverse, pole)
        residue = x[1] * y[pole - 1]
        for k in range(2, pole + 1):
            residue = residue + x[k] * y[pole - k] * k
        traces = []
        for _ in range(q):
            traces.append(sum(int(residue[i, i]) for i in range(q)))
            residue = self._y * residue
        orders = list(map(int, (self._weights * nmod_mat(q, 1, traces, self._prime)).entries()))
        if max(orders) > q * pole:
            raise UnluckyDraw
        return orders


def _class_moves(pattern: Pattern) -> list[list[int]]:
    """The symmetries of the pattern, as permutations of its coordinates."""
    places = [divmod(cell, pattern.q) for cell in pattern.first_cells]
    return [[pattern.rows[g[i]][g[j]] for i, j in places] for g in automorphisms(pattern)]


def custom_model(pattern: Pattern, rng: random.Random) -> Model:
    pencil, moves = _Pencil(pattern, rng), _class_moves(pattern)
    points = [pencil.point_on(index, rng) for index in range(len(pencil.factors))]
    readers = {prime: _FactorOrders(pencil, prime) for prime, _ in points}

    def source(
        prime: int, entries: Sequence[Sequence[int]], factors: Sequence[Sequence[int]]
    ) -> GermSource:
        def half_step(jet: Jet, involution: int) -> tuple[Jet, Step]:
            if involution == HADAMARD:
                return hadamard_step(jet, entries)
            inverse, pole, _ = invert_matrix(pattern, jet)
            return inverse, Step(pole, group_sums(readers[prime](jet, inverse, pole), factors))

        return GermSource(rng, pattern.size, prime, half_step)

    def factor_through(prime: int, point: Sequence[int]) -> int:
        each = [[index] for index in range(len(points))]
        orders = source(prime, [], each).through(point, MATRIX)[0].orders
        if sum(orders) != 1:
            raise UnluckyDraw
        return orders.index(1)

    entry_groups = orbits(pattern.size, moves)
    factor_groups = orbits(
        len(points),
        ([factor_through(p, [point[c] for c in move]) for p, point in points] for move in moves),
    )
    model: list[tuple[Hypersurfaces, Germ]] = []
    for group in entry_groups:
        germ = source(points[0][0], entry_groups, factor_groups).on_coordinate(group[0])
        model.append((Hypersurfaces(f"x_{group[0]} = 0", HADAMARD, len(group)), germ))
    for number, group in enumerate(factor_groups, 1):
        prime, point = points[group[0]]
        degree = sum(pencil.factors[index][0].degree() for index in group)
        germ = source(prime, entry_groups, factor_groups).through(point, MATRIX)
        model.append((Hypersurfaces(f"F_{number} = 0", MATRIX, degree), germ))
    return model
