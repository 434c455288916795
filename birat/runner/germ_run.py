"""Singularity analysis as one run: to a given depth, or until its count is closed."""

import random
from collections.abc import Iterator

from birat.counting.details import Details
from birat.engines.singularity.engine import SingularityEngine
from birat.engines.terms import MOST_DRAWS, Term, UnluckyDraw
from birat.errors import ComputationError
from birat.kinds.kind import Kind


def start_germs(kind: Kind, rng: random.Random) -> SingularityEngine:
    for _ in range(MOST_DRAWS):
        try:
            return SingularityEngine(kind.locus(rng), kind.germ_limits)
        except UnluckyDraw:
            continue
    raise ComputationError(f"none of {MOST_DRAWS} random draws was generic")


class GermRun:
    def __init__(self, kind: Kind, rng: random.Random, half_steps: int | None) -> None:
        self._kind, self._rng, self._half_steps = kind, rng, half_steps
        self._engine: SingularityEngine | None = None
        self.primes: list[int] = []

    def terms(self) -> Iterator[Term]:
        engine = self._engine = start_germs(self._kind, self._rng)
        self.primes = engine.primes
        yield from engine.fixed_terms(self._half_steps) if self._half_steps else engine.main_terms()

    def next_cost(self) -> float:
        """Always 0, because the singularity engine keeps its own budget."""
        return 0.0

    def details(self) -> Details:
        if self._engine is None:
            return {"orbits": [], "system": None}
        return self._kind.germ_details(self._engine, self._rng)
