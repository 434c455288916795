"""Count the meetings of a generic line with the singular hypersurfaces (docs/methods.md).

With e_k(H) the number of first meetings with H at half-step k,

    e_s(G)  = deg(G)·d_s − Σ_{k<s} Σ_H e_k(H)·ord_G(H, s−k)
    d_{s+1} = Σ_{k≤s} Σ_H e_k(H)·m_H(s−k) − d_s
"""

import random
from collections.abc import Iterator
from itertools import count
from typing import Any

from birat.engines.singularity.custom_model import custom_model
from birat.engines.singularity.fate import fate
from birat.engines.singularity.germ import INVOLUTION_NAMES, MATRIX, Germ
from birat.engines.singularity.models import Model, cyclic_model, dense_model
from birat.engines.singularity.orbits import family_orbits
from birat.engines.terms import Term, UnluckyDraw, agreed_terms
from birat.maps.custom import CustomPattern
from birat.maps.families import Family

_MOST_DIAGRAM_COORDINATES = 36


def draw_model(subject: Family | CustomPattern, rng: random.Random) -> Model:
    if isinstance(subject, CustomPattern):
        return custom_model(subject.pattern, rng)
    return cyclic_model(subject, rng) if subject.is_cyclic else dense_model(subject, rng)


def half_step_degrees(model: Model) -> Iterator[int]:
    """d_0, d_1, … for one draw."""
    meetings: list[tuple[int, Germ, int]] = []
    degree = 1
    for now in count():
        yield degree
        current = [(surfaces, germ) for surfaces, germ in model if surfaces.involution == now % 2]
        fresh = [surfaces.degree * degree for surfaces, _ in current]
        poles = 0
        for then, germ, number in meetings:
            step = germ[now - then]
            if step.pole:
                poles += number * step.pole
                fresh = [e - number * order for e, order in zip(fresh, step.orders, strict=True)]
        for (_, germ), number in zip(current, fresh, strict=True):
            if number < 0 or sum(germ[0].orders) != 1:
                raise UnluckyDraw
            poles += number * germ[0].pole
            meetings.append((now, germ, number))
        degree = poles - degree
        if degree < 1:
            raise UnluckyDraw


class SingularityEngine:
    """Exact degrees on which two independent draws of germs agree.

    ``horizon`` is the number of half-steps that the caller expects to take. It saves restarts
    and never changes a result.
    """

    def __init__(self, subject: Family | CustomPattern, rng: random.Random, horizon: int) -> None:
        self._subject, self._rng, self._horizon = subject, rng, horizon
        self.primes: list[int] = []
        # The draw that gave the latest term.
        self.model: Model = []

    def terms(self) -> Iterator[Term]:
        return agreed_terms(self._draw, largest_wins=False)

    def _draw(self) -> Iterator[Term]:
        model = draw_model(self._subject, self._rng)
        self.primes.extend(dict.fromkeys(germ.prime for _, germ in model))
        for _, germ in model:
            germ.expect(self._horizon)
        for half_step, degree in enumerate(half_step_degrees(model)):
            self.model = model
            yield Term(half_step, degree)

    def next_cost(self) -> float:
        """Nothing to foretell: the germs' own limit on precision is the budget."""
        return 0.0

    def details(self) -> dict[str, Any]:
        """The orders of each germ and its fate, with the arrow diagram where that is cheap."""
        subject = self._subject
        diagrams = {}
        if isinstance(subject, Family) and subject.size <= _MOST_DIAGRAM_COORDINATES:
            orbits = family_orbits(subject, self.model, self._rng)
            diagrams = {orbit.hypersurface: orbit.diagram for orbit in orbits}
        mirrored = isinstance(subject, Family) and subject.is_cyclic
        return {
            "orbits": [
                {
                    "hypersurface": surfaces.name,
                    "involution": INVOLUTION_NAMES[surfaces.involution],
                    "degree": surfaces.degree,
                    "poles": [step.pole for step in germ.steps],
                    "fate": fate(subject, surfaces.involution, germ.steps).description,
                    "diagram": diagrams.get(surfaces.name),
                }
                for surfaces, germ in self.model
                if not (mirrored and surfaces.involution == MATRIX)
            ]
        }
