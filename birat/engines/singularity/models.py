"""The singular hypersurfaces of the four families, with a germ on each class of them."""

import random
from collections.abc import Sequence
from dataclasses import dataclass
from math import gcd

from flint import nmod_mat

from birat.engines.fields import random_prime
from birat.engines.fourier import Fourier
from birat.engines.singularity.germ import HADAMARD, MATRIX, Germ, HalfStep, Hypersurfaces, Step
from birat.engines.singularity.inverse import invert_matrix
from birat.engines.singularity.scaled import ScaledSteps
from birat.engines.singularity.series import Jet, group_sums, invert_entries
from birat.maps.families import Family

PRIME_BITS = 62
Model = list[tuple[Hypersurfaces, Germ]]


def random_vector(rng: random.Random, size: int, prime: int) -> list[int]:
    return [rng.getrandbits(2 * PRIME_BITS) % prime for _ in range(size)]


def hadamard_step(jet: Jet, groups: Sequence[Sequence[int]]) -> tuple[Jet, Step]:
    inverse, orders = invert_entries(jet)
    return inverse, Step(max(orders), group_sums(orders, groups))


@dataclass(frozen=True)
class GermSource:
    """Draws germs in one prime field."""

    rng: random.Random
    size: int
    prime: int
    half_step: HalfStep
    shortcut: HalfStep | None = None

    def through(self, point: Sequence[int], involution: int) -> Germ:
        direction = random_vector(self.rng, self.size, self.prime)
        return Germ(point, direction, self.prime, involution, self.half_step, self.shortcut)

    def on_coordinate(self, index: int) -> Germ:
        point = random_vector(self.rng, self.size, self.prime)
        point[index] = 0
        return self.through(point, HADAMARD)


def coordinate_groups(family: Family) -> list[list[int]]:
    """The coordinates that symmetries of K permute: by gcd(index, q), or by the diagonal."""
    if family.is_cyclic:
        keys = [gcd(index, family.q) % family.q for index in range(family.size)]
    else:
        cells = family.pattern.first_cells
        keys = [int(family.code == "S" and cell % (family.q + 1) != 0) for cell in cells]
    return [[c for c, key in enumerate(keys) if key == wanted] for wanted in sorted(set(keys))]


def cyclic_model(family: Family, rng: random.Random) -> Model:
    """C and CS, where I is J in Fourier coordinates.

    A germ is always held in the coordinates in which its next half-step is J. The germ of an
    eigenvalue then has the same orders as that of the matching coordinate, so one serves both.
    """
    prime = random_prime(rng, PRIME_BITS, family.q)
    fourier, groups = Fourier(family, prime), coordinate_groups(family)

    def half_step(jet: Jet, involution: int) -> tuple[Jet, Step]:
        inverse, step = hadamard_step(jet, groups)
        return Jet(fourier(inverse.coordinates, inverse.precision), inverse.precision), step

    source = GermSource(rng, family.size, prime, half_step)
    germs = [source.on_coordinate(group[0]) for group in groups]
    return [
        (Hypersurfaces(f"{letter}_{group[0]} = 0", involution, len(group)), germ)
        for involution, letter in ((HADAMARD, "x"), (MATRIX, "X"))
        for group, germ in zip(groups, germs, strict=True)
    ]


def dense_model(family: Family, rng: random.Random) -> Model:
    """G and S, whose determinant is irreducible."""
    prime = random_prime(rng, PRIME_BITS)
    pattern, q, groups = family.pattern, family.q, coordinate_groups(family)

    def half_step(jet: Jet, involution: int) -> tuple[Jet, Step]:
        if involution == HADAMARD:
            return hadamard_step(jet, groups)
        inverse = invert_matrix(pattern, jet)
        return inverse.jet, Step(inverse.pole, (inverse.determinant_order,))

    source = GermSource(rng, family.size, prime, half_step, ScaledSteps(family, groups))
    names = (
        ["entry = 0"] if family.code == "G" else ["diagonal entry = 0", "off-diagonal entry = 0"]
    )
    model = [
        (Hypersurfaces(name, HADAMARD, len(group)), source.on_coordinate(group[0]))
        for name, group in zip(names, groups, strict=True)
    ]
    # det is linear in the first entry: solve for it.
    point = random_vector(rng, family.size, prime)
    at_zero, at_one = (nmod_mat(q, q, pattern.fill([t, *point[1:]]), prime).det() for t in (0, 1))
    point[0] = int(at_zero / (at_zero - at_one))
    return [*model, (Hypersurfaces("det = 0", MATRIX, q), source.through(point, MATRIX))]
