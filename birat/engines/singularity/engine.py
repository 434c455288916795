"""Follow a germ from each class of hypersurfaces, count the degrees, and close the count."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import count, islice
from math import inf

from birat.counting.closing import by_iterations, solve_count
from birat.counting.details import Closure
from birat.counting.orders import counted_degrees
from birat.engines.singularity.germ import Germ, Locus, OrdersTooLarge, OverBudget
from birat.engines.singularity.orbit_follower import OrbitFollower
from birat.engines.terms import MOST_DRAWS, Term, UnluckyDraw
from birat.errors import ComputationError
from birat.limits import MAX_ITERATIONS
from birat.series.fit import CONFIRMING_TERMS, is_confirmed

# The work of the search for a cycle: at the start, and at the end if a certificate needs it.
_FIRST_SEARCH, _LAST_SEARCH = 0.02, 0.3
_LOOK_AHEAD = 0.003
# Most recurrences are confirmed within this many iterations, so the first precision aims there.
_USUAL_ITERATIONS = 9
# If a germ is still open after this, the others are followed as far as it is, for a fit.
_LATE_ITERATIONS = 14


@dataclass(frozen=True)
class GermLimits:
    """How far germs are followed. Work is in the units of birat.engines.cost."""

    # The iterations whose degrees a record holds at least.
    stored: int
    # The iterations for which a germ that has not returned is followed, while that is cheap.
    horizon: int
    # Cheap means within this work for each germ, or at this precision or less.
    allowance: float
    small_precision: int
    # The work of all the germs together, and the iterations for which it may go on an open germ.
    budget: float
    effort: int
    # Whether germs go on to the horizon even when a shorter depth is asked for.
    past_depth: bool = False


class SingularityEngine:
    """Exact degrees from orders on which two independent draws of germs agree."""

    def __init__(self, locus: Locus, limits: GermLimits) -> None:
        self.locus, self.geometry, self._limits = locus, locus.geometry, limits
        self.primes: list[int] = []
        self._draws: list[list[Germ]] = []
        indices = range(len(self.geometry.classes))
        self.followers = [OrbitFollower(self.geometry, k, partial(self._germ, k)) for k in indices]
        self._count = counted_degrees(
            self.geometry, [follower.steps for follower in self.followers]
        )
        self._degrees: list[int] = []
        self._length: int | None = None
        self._closure: Closure | None = None

    @property
    def germs(self) -> list[Germ]:
        """One germ of each class."""
        return [follower.germs[0] for follower in self.followers]

    def _germ(self, index: int, draw: int) -> Germ:
        for _ in range(MOST_DRAWS):
            if draw < len(self._draws):
                return self._draws[draw][index]
            try:
                self._draws.append(self.locus.draw())
            except UnluckyDraw:
                continue
            self.primes.extend(dict.fromkeys(germ.prime for germ in self._draws[-1]))
        raise ComputationError(f"none of {MOST_DRAWS} random draws was generic")

    def _seen(self) -> float:
        """The number of steps through which the degrees follow from orders that were seen."""
        classes = self.geometry.classes
        uncertain = (follower for follower in self.followers if not follower.is_certain)
        return min((len(t.steps) + classes[t.index].phase for t in uncertain), default=inf)

    def _new_terms(self, steps: int) -> Iterator[Term]:
        last = min(steps, self._seen())
        while (done := len(self._degrees)) <= last:
            self._degrees.append(next(self._count))
            yield Term(done * 2 // self.geometry.steps_per_iteration, self._degrees[-1])

    def _expect(self, steps: int) -> None:
        for follower in self.followers:
            for germ in follower.germs:
                germ.expect(steps)

    def _seek_cycles(self, work: float) -> None:
        for follower in self.followers:
            if follower.is_certain or follower.has_pole or not self.locus.find_cycle:
                continue
            # A search that must fail costs far more than a look at the next few steps.
            if not follower.has_pole_ahead(_USUAL_ITERATIONS, _LOOK_AHEAD) and (
                cycle := self.locus.find_cycle(follower.index, work)
            ):
                follower.set_harmless(cycle)
        harmless = frozenset(follower.index for follower in self.followers if follower.cycle)
        for follower in self.followers:
            follower.ignore(harmless)

    def terms(self, steps: int = 0) -> Iterator[Term]:
        """Terms without end, and without a budget. ``steps`` is how many are likely wanted."""
        self._expect(steps)
        yield from self._new_terms(0)
        for now in count(1):
            for follower in self.followers:
                follower.advance(now, inf)
            if now == 2:
                self._seek_cycles(_FIRST_SEARCH)
            yield from self._new_terms(now)

    def fixed_terms(self, half_steps: int) -> Iterator[Term]:
        """The terms to a depth. Then the germs go on, where the limits say so."""
        steps = half_steps * self.geometry.steps_per_iteration // 2
        self._length = half_steps // 2 + 1
        for term in self.terms(steps):
            yield term
            if term.half_step >= half_steps:
                break
        if self._limits.past_depth:
            for _ in self._rounds():
                pass

    def main_terms(self) -> Iterator[Term]:
        """Terms until the count is closed, or its budget ends."""
        per_iteration = self.geometry.steps_per_iteration
        stored = self._limits.stored * per_iteration
        yield from islice(self.terms(_USUAL_ITERATIONS * per_iteration), 3)
        for steps in self._rounds():
            # While a germ is open, the terms may be needed for a fit.
            wanted = stored if self._is_closed() else self._limits.effort * per_iteration
            yield from self._new_terms(min(steps, wanted))
        closure = self.closure()
        yield from self._new_terms(min(closure.length - 1, MAX_ITERATIONS) * per_iteration)
        # A fit must hold as far as the germs were followed, and not only on the terms stored.
        if closure.by_steps is None and is_confirmed(self._degrees[::per_iteration]):
            yield from self._new_terms(int(self._seen()))

    def _is_closed(self) -> bool:
        return all(follower.is_closed for follower in self.followers)

    def _rounds(self) -> Iterator[int]:
        """Advance every germ that should go on by a block, until none should."""
        block, per_iteration = self.geometry.block, self.geometry.steps_per_iteration
        for steps in count(block, block):
            if steps.bit_count() == 1 and steps > _LATE_ITERATIONS * per_iteration:
                self._expect(min(4 * steps, self._limits.horizon * per_iteration))
            active = [follower for follower in self.followers if not follower.is_certain]
            stopped = [follower for follower in active if not self._advance(follower, steps)]
            yield steps
            # Once an open germ has stopped, the others can add no degree.
            if len(stopped) == len(active) or any(not follower.is_closed for follower in stopped):
                break
        regular = all(follower.is_certain or not follower.has_pole for follower in self.followers)
        if regular or not self._is_closed():
            self._seek_cycles(_LAST_SEARCH)

    def _advance(self, follower: OrbitFollower, steps: int) -> bool:
        """Whether the germ got that far."""
        limit = self._limit(follower, steps // self.geometry.steps_per_iteration)
        with suppress(OverBudget, OrdersTooLarge):
            try:
                follower.advance(steps, limit)
            except OverBudget:
                # A late singularity may break the recurrence, so its orders must be read.
                if any(germ.has_unread_orders for germ in follower.germs):
                    follower.advance(steps, self._remaining(follower))
        reached = follower.is_certain or len(follower.steps) >= steps
        follower.seek_recurrence(finally_=not reached)
        return reached

    def _remaining(self, follower: OrbitFollower) -> float:
        return follower.work + self._limits.budget - sum(other.work for other in self.followers)

    def _limit(self, follower: OrbitFollower, iterations: int) -> float:
        """The work that a germ may have done once it has made this many iterations."""
        limits, is_open = self._limits, not follower.is_closed
        # Orders that broke a recurrence late are followed until they can show another.
        broken = follower.broken_at * self.geometry.block // self.geometry.steps_per_iteration
        effort = max(
            limits.effort, 2 * min(broken, limits.horizon) + 50 if broken > limits.effort else 0
        )
        keeps_up = _LATE_ITERATIONS < iterations <= limits.effort and not self._is_closed()
        if (is_open and iterations <= effort) or keeps_up:
            return self._remaining(follower)
        if iterations > limits.horizon:
            return 0
        if follower.germs[0].precision <= limits.small_precision:
            return self._remaining(follower)
        return min(self._remaining(follower), limits.allowance)

    def closure(self) -> Closure:
        """Ends the run: no germ should be advanced afterwards."""
        if self._closure is None:
            for follower in self.followers:
                follower.seek_recurrence(finally_=True)
            orbits = tuple(follower.orbit() for follower in self.followers)
            by_steps = solve_count(self.geometry, orbits) if self._is_closed() else None
            length = self._limits.stored + 1
            if by_steps:
                top, bottom = by_iterations(by_steps, self.geometry.steps_per_iteration)
                length = max(length, len(top) + len(bottom) - 1 + CONFIRMING_TERMS)
            self._closure = Closure(self.geometry, orbits, by_steps, self._length or length)
        return self._closure
