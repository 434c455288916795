"""The paper's exponents uₙⁱ and vₙⁱ for C and CS, computed from the germs.

Sₙ is a generic hyperplane pulled back through n half-steps, and Ĵ is J written with polynomials.
Then Sₙ(Ĵx) = Sₙ₊₁(x)·Π xᵢ^uₙⁱ, so uₙⁱ is the order of Sₙ on the image of a germ at xᵢ = 0.
Following that germ through the same identity, one half-step at a time, gives

    uₙ(H) = Σ_{j=1..n} [ d_{n−j}·(Σ_G ord_G(H, j) − m_H(j)) − Σ_G u_{n−j}(G)·ord_G(H, j) ].
"""

from collections.abc import Sequence
from operator import mul

from birat.counting.orders import MapGeometry
from birat.engines.singularity.germ import Germ
from birat.errors import ComputationError

Exponents = list[list[int]]


def exponents(
    geometry: MapGeometry, germs: Sequence[Germ], degrees: Sequence[int]
) -> tuple[Exponents, Exponents]:
    """u[n][class] and v[n][class], for as many half-steps as there are degrees."""
    counts = [surfaces.degree for surfaces in geometry.classes]
    p = sum(counts)
    u: Exponents = []
    v: Exponents = [[0] * len(germs)]
    for n in range(len(degrees)):
        u.append(
            [
                sum(
                    degrees[n - j] * (sum(germ[j].orders) - germ[j].pole)
                    - sum(map(mul, u[n - j], germ[j].orders))
                    for j in range(1, n + 1)
                )
                for germ in germs
            ]
        )
        if n + 1 < len(degrees):
            drop = sum(map(mul, counts, u[n]))
            if degrees[n + 1] != (p - 1) * degrees[n] - drop:
                raise ComputationError(f"the exponents and the degrees disagree at half-step {n}")
            # Ĵ∘Ĵ multiplies each coordinate by Π xᵢ^(p−2), which fixes v from u.
            v.append([(p - 2) * degrees[n] - drop + own for own in u[n]])
    return u, v
