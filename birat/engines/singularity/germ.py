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
        shortcut: HalfStep | None = None,
    ) -> None:
        """``shortcut`` gives the same steps as ``half_step``, from jets of its own kind."""
        self.start = [nmod_poly([a, b], prime) for a, b in zip(point, direction, strict=True)]
        self.prime, self.involution, self.half_step = prime, involution, half_step
        self._advance_jet = shortcut or half_step
        self.steps: list[Step] = []
        # The precision that each half-step used up.
        self._losses: list[int] = []
        self.precision = 8 if shortcut else 6
        self._horizon = 0
        self._patience = 4
        self._rewind()

    def expect(self, half_steps: int) -> None:
        """Hear how many half-steps will likely be asked for. It only guides the precision."""
        self._horizon = half_steps
        if not self.steps:
            self.precision = min(self.precision, half_steps + 1)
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
        before = self._jet.precision
        self._jet, step = self._advance_jet(self._jet, (self.involution + self._position) % 2)
        loss = before - self._jet.precision
        self._regular_run = 0 if loss else self._regular_run + 1
        if self._position == len(self.steps):
            self.steps.append(step)
            self._losses.append(loss)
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
        """Enough to reach the horizon if the losses go on as they have lately."""
        losses, done = self._losses, len(self._losses)
        ahead = (self._horizon if done < self._horizon else done * 3 // 2) - done
        recent = losses[-4:]
        earlier = losses[-8:-4] if done >= 8 else recent
        rate, slope = sum(recent) / 4, max(0, sum(recent) - sum(earlier)) / 16
        foreseen = sum(losses) + ahead * (rate + slope * (ahead / 2 + 2))
        foreseen += max(recent, default=0) + 2
        # Most germs turn regular early, so the first restarts do not look far ahead.
        most = 2 if done < 8 else 8
        return int(min(max(foreseen, 1.5 * self.precision + 1), most * self.precision))
