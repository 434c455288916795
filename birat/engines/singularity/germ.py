"""One germ at a singular hypersurface, followed for as many half-steps as are asked of it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from flint import nmod_poly

from birat.engines.singularity.series import Jet, PrecisionLost
from birat.errors import ComputationError

HADAMARD, MATRIX = 0, 1
INVOLUTION_NAMES = ("J", "I")
# Series coefficients in one germ, and in one of its series.
MOST_COEFFICIENTS = 8_000_000
MOST_PRECISION = 60_000


class OrdersTooLarge(ComputationError):
    """The orders of vanishing outgrew the precision that we can afford."""


class Step(NamedTuple):
    """What a germ meets in one half-step."""

    pole: int
    # The order on the germ of each class of hypersurfaces of the involution being applied.
    orders: tuple[int, ...]


@dataclass(frozen=True)
class Hypersurfaces:
    """A class of singular hypersurfaces that the symmetries of K permute."""

    name: str
    involution: int
    degree: int


HalfStep = Callable[[Jet, int], tuple[Jet, Step]]


class Germ:
    """A point of a hypersurface plus ε times a direction. ``germ[j]`` is its j-th half-step."""

    def __init__(
        self,
        point: Sequence[int],
        direction: Sequence[int],
        prime: int,
        involution: int,
        half_step: HalfStep,
    ) -> None:
        self.start = [nmod_poly([a, b], prime) for a, b in zip(point, direction, strict=True)]
        self.prime, self.involution, self.half_step = prime, involution, half_step
        self.steps: list[Step] = []
        self.precision = 6
        # The number of half-steps that the caller expects to ask for; it only guides precision.
        self.horizon = 0
        self._patience = 4
        self._rewind()

    def __getitem__(self, index: int) -> Step:
        while len(self.steps) <= index:
            try:
                self._advance()
            except PrecisionLost:
                self._restart()
        return self.steps[index]

    def _rewind(self) -> None:
        self._jet = Jet(self.start, self.precision)
        self._position = self._regular_run = 0
        self._coasting = False

    def _advance(self) -> None:
        # A regular point needs no ε. If it does meet a singularity, the restart is more patient.
        if self._regular_run == self._patience:
            self._jet, self._coasting = self._jet.truncated(1), True
        self._jet, step = self.half_step(self._jet, (self.involution + self._position) % 2)
        self._regular_run = 0 if step.pole else self._regular_run + 1
        if self._position == len(self.steps):
            self.steps.append(step)
        self._position += 1

    def _restart(self) -> None:
        if self._coasting:
            self._patience = 2 * self._regular_run
        else:
            most = min(MOST_PRECISION, MOST_COEFFICIENTS // len(self.start))
            if self.precision >= most:
                raise OrdersTooLarge(
                    f"the orders of a germ outgrew {most:,} terms of precision "
                    f"after {len(self.steps)} half-steps"
                )
            self.precision = min(most, self._wanted_precision())
        self._rewind()

    def _wanted_precision(self) -> int:
        """Enough to reach the horizon if the poles go on as they have lately."""
        poles = [step.pole for step in self.steps]
        done = len(poles)
        ahead = (self.horizon if done < self.horizon else done * 3 // 2) - done
        recent = poles[-4:]
        earlier = poles[-8:-4] if done >= 8 else recent
        rate, slope = sum(recent) / 4, max(0, sum(recent) - sum(earlier)) / 16
        foreseen = (
            sum(poles) + ahead * (rate + slope * (ahead / 2 + 2)) + max(recent, default=0) + 2
        )
        return int(min(max(foreseen, 1.5 * self.precision), 8 * self.precision))
