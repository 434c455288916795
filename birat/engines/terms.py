"""What every engine offers its caller, and the agreement of independent random draws."""

from collections.abc import Callable, Iterator
from typing import NamedTuple, Protocol

from birat.counting.details import Details
from birat.errors import ComputationError

MOST_DRAWS = 8


class Term(NamedTuple):
    """A degree, or a size in bits, after some half-steps. Iteration n is half-step 2n."""

    half_step: int
    value: int


class Engine(Protocol):
    primes: list[int]

    def terms(self) -> Iterator[Term]:
        """Terms for as long as they are wanted, unless the engine has its own rule to stop.

        A term at half-step 0 starts the sequence, or starts it afresh.
        """

    def next_cost(self) -> float:
        """The cost of the next term, estimated from sizes alone, in units of about a second."""

    def details(self) -> Details:
        """What else the run should keep, as JSON."""


class UnluckyDraw(Exception):
    """The random choices were not generic."""


def agreed_terms(draw: Callable[[], Iterator[Term]]) -> Iterator[Term]:
    """Terms on which two independent draws agree, where an accident can only lower a value.

    Where draws differ more are made, until two give the largest.
    """
    history: list[Term] = []
    live: list[Iterator[Term]] = []
    made = 0
    while True:
        votes = [(stream, term) for stream in live if (term := _next_term(stream))]
        while (winner := _winner([term for _, term in votes])) is None:
            if made == MOST_DRAWS:
                raise ComputationError(f"no two of {made} random draws agree")
            made += 1
            stream = draw()
            replayed = all(_next_term(stream) == term for term in history)
            if replayed and (term := _next_term(stream)):
                votes.append((stream, term))
        live = [stream for stream, term in votes if term == winner]
        history.append(winner)
        yield winner


def _next_term(stream: Iterator[Term]) -> Term | None:
    try:
        return next(stream)
    except UnluckyDraw:
        return None


def _winner(terms: list[Term]) -> Term | None:
    return max(terms) if terms and terms.count(max(terms)) >= 2 else None
