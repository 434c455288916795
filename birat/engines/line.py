"""Degrees from the images of a random line modulo a prime (section 3 of the paper)."""

import random
from collections.abc import Iterator
from itertools import count
from typing import Any

from flint import nmod_poly

from birat.engines.cost import line_cost
from birat.engines.exact import PatternStep, Ring, apply_map
from birat.engines.fields import random_prime
from birat.engines.fourier import Fourier
from birat.engines.terms import Term, agreed_terms
from birat.maps.families import Family
from birat.maps.formula_map import FormulaMap
from birat.maps.pattern import Pattern
from birat.maps.subjects import Subject

# The chance of an accidental factor goes as 1/p whatever the degree, and a second line catches
# it, so patterns take short primes, which are over twice as fast. A map's own coefficients
# could be divisible by a short prime.
_PATTERN_PRIME_BITS = 25
_MAP_PRIME_BITS = 61


def _degree(polynomials: list[nmod_poly]) -> int:
    return max(polynomial.degree() for polynomial in polynomials)


def _cyclic_terms(family: Family, ring: Ring, x: list[nmod_poly]) -> Iterator[Term]:
    """Each half-step is J in the coordinates of the moment, then a Fourier transform."""
    fourier = Fourier(family, ring.one.modulus())
    for half_step in count(1):
        multiple = ring.lcm(x)
        degree = multiple.degree() - min(polynomial.degree() for polynomial in x)
        yield Term(half_step, degree)
        x = fourier([multiple // polynomial for polynomial in x], degree + 1)


def _pattern_terms(pattern: Pattern, ring: Ring, x: list[nmod_poly]) -> Iterator[Term]:
    """One mixed column gives the degree; the others are solved only if we go on."""
    for half_step in count(2, 2):
        step = PatternStep(ring, pattern, x)
        column = step.mixed_column()
        content = ring.probable_content(column)
        yield Term(half_step, _degree(column) - content.degree())
        x = ring.split_content(step.coordinates(), content)[1]


def _map_terms(mapping: FormulaMap, ring: Ring, x: list[nmod_poly]) -> Iterator[Term]:
    parameters = [ring.one * ring.rng.getrandbits(64) for _ in range(mapping.parameter_count)]
    for half_step in count(2, 2):
        x = ring.split_content(apply_map(mapping, x, parameters))[1]
        yield Term(half_step, _degree(x))


class LineEngine:
    """Exact degrees on which two lines, each modulo its own prime, agree."""

    def __init__(self, subject: Subject, rng: random.Random) -> None:
        self._subject, self._rng = subject, rng
        self._degrees: list[int] = []
        self.primes: list[int] = []

    def terms(self) -> Iterator[Term]:
        for term in agreed_terms(self.one_line, largest_wins=True):
            self._degrees.append(term.value)
            yield term

    def one_line(self) -> Iterator[Term]:
        subject, rng = self._subject, self._rng
        cyclic = isinstance(subject, Family) and subject.is_cyclic
        if isinstance(subject, FormulaMap):
            prime = random_prime(rng, _MAP_PRIME_BITS)
        else:
            # Accidents grow with the number of pairs of coordinates.
            bits = max(_PATTERN_PRIME_BITS, 2 * subject.size.bit_length() + 16)
            prime = random_prime(rng, bits, subject.q if cyclic else 1)
        self.primes.append(prime)
        ring = Ring(nmod_poly([1], prime), nmod_poly.gcd, nmod_poly.__floordiv__, rng)
        x = [nmod_poly([rng.randrange(1, prime) for _ in "ab"], prime) for _ in range(subject.size)]
        yield Term(0, 1)
        if isinstance(subject, FormulaMap):
            yield from _map_terms(subject, ring, x)
        elif isinstance(subject, Family) and cyclic:
            yield from _cyclic_terms(subject, ring, x)
        else:
            yield from _pattern_terms(subject.pattern, ring, x)

    def next_cost(self) -> float:
        return line_cost(self._subject, self._degrees)

    def details(self) -> dict[str, Any]:
        return {"lines": len(self.primes)}
