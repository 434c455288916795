"""The dimension of each image of a singular hypersurface."""

import random
from collections.abc import Sequence
from contextlib import suppress
from functools import cache

from flint import fmpq_mat, fmpq_poly, nmod, nmod_mat, nmod_poly

from birat.engines.singularity.family_locus import dense_locus
from birat.engines.singularity.germ import Germ
from birat.engines.singularity.pattern_walks import PatternWalk
from birat.engines.singularity.scaled import ScaledSteps
from birat.engines.singularity.series import Jet, PrecisionLost, random_vector
from birat.errors import ComputationError
from birat.matrix_patterns.families import Family

# G and S have too many coordinates to probe past this q.
MOST_MEASURED_Q = 10
SAMPLE_QS = range(5, 10)


def trace(germ: Germ, start: list[nmod_poly], length: int) -> list[Jet]:
    """A germ like this one and its first images, each known through its first-order term."""
    assert isinstance(germ.walk, PatternWalk)
    enough = 2 + sum(germ[j].pole for j in range(length))
    if isinstance(germ.walk.shortcut, ScaledSteps):
        for precision in range(germ.precision + 1, enough):
            with suppress(PrecisionLost):
                return germ.walk.shortcut.trace(Jet(start, precision), germ.phase, length)
    jets = [Jet(start, enough)]
    for j in range(length):
        jets.append(germ.walk.half_step(jets[-1], (germ.phase + j) % 2)[0])
    return jets


def measured_dimensions(germ: Germ, wanted: Sequence[int], rng: random.Random) -> dict[int, int]:
    """The rank of the differential along the hypersurface, after each wanted number of half-steps.

    Germs through one point have proportional limits. Their first-order terms, less the part that
    is due to leaving the hypersurface, are tangent to the image.
    """
    if not wanted:
        return {}
    prime = germ.prime
    base = trace(germ, germ.start, max(wanted))
    point = base[0].limit()
    spans = {j: [[series[0] for series in base[j].coordinates]] for j in wanted}
    dimensions: dict[int, int] = {}
    while spans:
        # A germ costs far more than a rank, so few are added between one rank and the next.
        for _ in range(1 + len(next(iter(spans.values()))) // 12):
            direction = random_vector(rng, len(point), prime)
            start = [nmod_poly(list(pair), prime) for pair in zip(point, direction, strict=True)]
            other = trace(germ, start, max(spans))
            # The first image is the adjugate over det, so its scale gives the normal component.
            leaving = _scale(other[1], base[1])
            for j, span in spans.items():
                scale = _scale(other[j], base[j])
                pairs = zip(other[j].coordinates, base[j].coordinates, strict=True)
                span.append([mine[1] * scale - theirs[1] * leaving for mine, theirs in pairs])
        for j in list(spans):
            if (rank := nmod_mat(spans[j], prime).rank()) < len(spans[j]):
                dimensions[j] = rank - 1
                del spans[j]
    return dimensions


def _scale(jet: Jet, base: Jet) -> nmod:
    """The factor that takes the limit of a jet to that of the base."""
    k = next(k for k, series in enumerate(base.coordinates) if series[0])
    return base.coordinates[k][0] / jet.coordinates[k][0]


@cache
def _sample(code: str, q: int, index: int, wanted: tuple[int, ...]) -> dict[int, int]:
    rng = random.Random(q)
    germ = dense_locus(Family(code, q), rng).draw()[index]
    return measured_dimensions(germ, wanted, rng)


def fitted_dimensions(family: Family, index: int, wanted: Sequence[int]) -> dict[int, int]:
    """Dimensions for a large G or S: quadratics in q through small cases, with two spare."""
    powers = fmpq_mat([[1, q, q * q] for q in SAMPLE_QS[:3]])
    dimensions = {}
    for j in wanted:
        values = [_sample(family.code, q, index, tuple(wanted))[j] for q in SAMPLE_QS]
        quadratic = fmpq_poly(powers.solve(fmpq_mat(3, 1, values[:3])).entries())
        if [quadratic(q) for q in SAMPLE_QS] != values:
            raise ComputationError(f"the dimensions in an orbit of {family.label} fit no quadratic")
        dimensions[j] = int(quadratic(family.q))
    return dimensions
