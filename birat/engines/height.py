"""The sizes of the images of a random integer point (section 5 of the paper)."""

import random
from collections.abc import Iterator
from itertools import count
from typing import Any

import gmpy2

from birat.engines.cost import height_cost
from birat.engines.exact import Element, PatternStep, Ring, apply_map
from birat.engines.terms import Term, UnluckyDraw
from birat.errors import ComputationError
from birat.maps.formula_map import FormulaMap
from birat.maps.subjects import Subject

_MOST_STARTS = 20


class HeightEngine:
    """The bit length of the largest coprime coordinate after each iteration."""

    def __init__(self, subject: Subject, rng: random.Random) -> None:
        self._subject = subject
        self._ring = Ring(gmpy2.mpz(1), gmpy2.gcd, gmpy2.divexact, rng)
        # With few coordinates, a short start too often lies on an invariant subvariety.
        self._bits = max(10, 64 // subject.size, subject.size.bit_length() + 2)
        self._sizes: list[int] = []
        self._starts = 0
        self.primes: list[int] = []

    def terms(self) -> Iterator[Term]:
        while self._starts < _MOST_STARTS:
            self._starts += 1
            self._sizes = []
            try:
                for half_step, point in zip(count(0, 2), self._orbit()):
                    self._sizes.append(max(value.bit_length() for value in point))
                    yield Term(half_step, self._sizes[-1])
            except UnluckyDraw:
                continue
        raise ComputationError(f"{_MOST_STARTS} integer points in a row met a singularity")

    def draw(self, length: int) -> list[Element]:
        """Signed integers of full size, no two of the same magnitude."""
        rng, magnitudes = self._ring.rng, range(2 ** (self._bits - 1), 2**self._bits)
        return [gmpy2.mpz(m * rng.choice((1, -1))) for m in rng.sample(magnitudes, length)]

    def _orbit(self) -> Iterator[list[Element]]:
        subject = self._subject
        extra = subject.parameter_count if isinstance(subject, FormulaMap) else 0
        drawn = self.draw(subject.size + extra)
        point, parameters = drawn[: subject.size], drawn[subject.size :]
        while True:
            point = self._ring.split_content(point)[1]
            yield point
            if isinstance(subject, FormulaMap):
                point = apply_map(subject, point, parameters)
            else:
                point = PatternStep(self._ring, subject.pattern, point).coordinates()

    def next_cost(self) -> float:
        return height_cost(self._subject, self._sizes)

    def details(self) -> dict[str, Any]:
        return {"start_bits": self._bits, "starts": self._starts}
