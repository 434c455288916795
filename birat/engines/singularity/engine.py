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
from birat.engines.singularity.track import Track
from birat.engines.terms import MOST_DRAWS, Term, UnluckyDraw
from birat.errors import ComputationError
from birat.limits import MAX_ITERATIONS
from birat.series.fit import CONFIRMING_TERMS, is_confirmed

# The work of the search for a cycle: at the start, and at the end if a certificate hangs on it.
_FIRST_SEARCH, _LAST_SEARCH = 0.02, 0.3
_LOOK_AHEAD = 0.003
# Most recurrences are confirmed within this many iterations, so the first precision aims there.
_USUAL_ITERATIONS = 9
# Past this, a germ that is not closed is an exception, and the others keep up with it for a fit.
_LATE_ITERATIONS = 14


@dataclass(frozen=True)
class Reach:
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

    def __init__(self, locus: Locus, reach: Reach) -> None:
        self.locus, self.frame, self._reach = locus, locus.frame, reach
        self.primes: list[int] = []
        self._draws: list[list[Germ]] = []
        indices = range(len(self.frame.classes))
        self.tracks = [Track(self.frame, k, partial(self._germ, k)) for k in indices]
        self._count = counted_degrees(self.frame, [track.steps for track in self.tracks])
        self._degrees: list[int] = []
        self._length: int | None = None
        self._closure: Closure | None = None

    @property
    def germs(self) -> list[Germ]:
        """One germ of each class."""
        return [track.germs[0] for track in self.tracks]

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
        classes = self.frame.classes
        uncertain = (track for track in self.tracks if not track.is_certain)
        return min((len(t.steps) + classes[t.index].phase for t in uncertain), default=inf)

    def _new_terms(self, steps: int) -> Iterator[Term]:
        last = min(steps, self._seen())
        while (done := len(self._degrees)) <= last:
            self._degrees.append(next(self._count))
            yield Term(done * 2 // self.frame.steps_per_iteration, self._degrees[-1])

    def _expect(self, steps: int) -> None:
        for track in self.tracks:
            for germ in track.germs:
                germ.expect(steps)

    def _seek_cycles(self, work: float) -> None:
        for track in self.tracks:
            if track.is_certain or track.has_pole or not self.locus.find_cycle:
                continue
            # A search that must fail costs far more than a look at the next few steps.
            if not track.has_pole_ahead(_USUAL_ITERATIONS, _LOOK_AHEAD) and (
                cycle := self.locus.find_cycle(track.index, work)
            ):
                track.set_harmless(cycle)
        harmless = frozenset(track.index for track in self.tracks if track.cycle)
        for track in self.tracks:
            track.ignore(harmless)

    def terms(self, steps: int = 0) -> Iterator[Term]:
        """Terms without end, and without a budget. ``steps`` is how many are likely wanted."""
        self._expect(steps)
        yield from self._new_terms(0)
        for now in count(1):
            for track in self.tracks:
                track.advance(now, inf)
            if now == 2:
                self._seek_cycles(_FIRST_SEARCH)
            yield from self._new_terms(now)

    def fixed_terms(self, half_steps: int) -> Iterator[Term]:
        """The terms to a depth. Then the germs go on, where the reach says so."""
        steps = half_steps * self.frame.steps_per_iteration // 2
        self._length = half_steps // 2 + 1
        for term in self.terms(steps):
            yield term
            if term.half_step >= half_steps:
                break
        if self._reach.past_depth:
            for _ in self._rounds():
                pass

    def main_terms(self) -> Iterator[Term]:
        """Terms until the count is closed, or its budget ends."""
        per_iteration = self.frame.steps_per_iteration
        stored = self._reach.stored * per_iteration
        yield from islice(self.terms(_USUAL_ITERATIONS * per_iteration), 3)
        for steps in self._rounds():
            # While a germ is open, the terms may be needed for a fit.
            wanted = stored if self._is_closed() else self._reach.effort * per_iteration
            yield from self._new_terms(min(steps, wanted))
        closure = self.closure()
        yield from self._new_terms(min(closure.length - 1, MAX_ITERATIONS) * per_iteration)
        # A fit must hold as far as the germs were followed, and not only on the terms stored.
        if closure.by_steps is None and is_confirmed(self._degrees[::per_iteration]):
            yield from self._new_terms(int(self._seen()))

    def _is_closed(self) -> bool:
        return all(track.is_closed for track in self.tracks)

    def _rounds(self) -> Iterator[int]:
        """Advance every germ that should go on by a block, until none should."""
        block, per_iteration = self.frame.block, self.frame.steps_per_iteration
        for steps in count(block, block):
            if steps.bit_count() == 1 and steps > _LATE_ITERATIONS * per_iteration:
                self._expect(min(4 * steps, self._reach.horizon * per_iteration))
            active = [track for track in self.tracks if not track.is_certain]
            stopped = [track for track in active if not self._advance(track, steps)]
            yield steps
            # Once an open germ has stopped, the others can add no degree.
            if len(stopped) == len(active) or any(not track.is_closed for track in stopped):
                break
        regular = all(track.is_certain or not track.has_pole for track in self.tracks)
        if regular or not self._is_closed():
            self._seek_cycles(_LAST_SEARCH)

    def _advance(self, track: Track, steps: int) -> bool:
        """Whether the germ got that far."""
        limit = self._limit(track, steps // self.frame.steps_per_iteration)
        with suppress(OverBudget, OrdersTooLarge):
            try:
                track.advance(steps, limit)
            except OverBudget:
                # What would break a recurrence must be read, and not left just out of sight.
                if any(germ.is_surprised for germ in track.germs):
                    track.advance(steps, self._remaining(track))
        reached = track.is_certain or len(track.steps) >= steps
        track.seek_recurrence(finally_=not reached)
        return reached

    def _remaining(self, track: Track) -> float:
        return track.work + self._reach.budget - sum(other.work for other in self.tracks)

    def _limit(self, track: Track, iterations: int) -> float:
        """The work that a germ may have done once it has made this many iterations."""
        reach, is_open = self._reach, not track.is_closed
        # Orders that broke a recurrence late are followed until they can show another.
        broken = track.broken_at * self.frame.block // self.frame.steps_per_iteration
        effort = max(
            reach.effort, 2 * min(broken, reach.horizon) + 50 if broken > reach.effort else 0
        )
        keeps_up = _LATE_ITERATIONS < iterations <= reach.effort and not self._is_closed()
        if (is_open and iterations <= effort) or keeps_up:
            return self._remaining(track)
        if iterations > reach.horizon:
            return 0
        if track.germs[0].precision <= reach.small_precision:
            return self._remaining(track)
        return min(self._remaining(track), reach.allowance)

    def closure(self) -> Closure:
        """Ends the run: no germ should be advanced afterwards."""
        if self._closure is None:
            for track in self.tracks:
                track.seek_recurrence(finally_=True)
            courses = tuple(track.course() for track in self.tracks)
            by_steps = solve_count(self.frame, courses) if self._is_closed() else None
            length = self._reach.stored + 1
            if by_steps:
                top, bottom = by_iterations(by_steps, self.frame.steps_per_iteration)
                length = max(length, len(top) + len(bottom) - 1 + CONFIRMING_TERMS)
            self._closure = Closure(self.frame, courses, by_steps, self._length or length)
        return self._closure
