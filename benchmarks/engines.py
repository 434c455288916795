"""Each engine beside its plain baseline, one random draw on both sides."""

import random
from collections.abc import Iterator
from itertools import islice

from benchmarks.baselines import literal_height, plain_line, plain_singularity
from benchmarks.harness import measure, outcome, print_table
from birat.counting.orders import counted_degrees
from birat.engines.height import HeightEngine
from birat.engines.line import LineEngine
from birat.kinds.registry import kind_of
from birat.matrix_patterns.families import Family


def singularity(family: Family, half_steps: int) -> list[int]:
    locus = kind_of(family).locus(random.Random(1))
    germs = locus.draw()
    for germ in germs:
        germ.expect(half_steps)
    orbits = [[germ[j] for j in range(half_steps)] for germ in germs]
    return list(islice(counted_degrees(locus.geometry, orbits), half_steps + 1))


def line(family: Family, half_steps: int) -> list[int]:
    count = half_steps if family.is_cyclic else half_steps // 2
    return [
        t.value for t in islice(LineEngine(kind_of(family), random.Random(1)).one_line(), count + 1)
    ]


def height(family: Family, half_steps: int) -> list[int]:
    terms = HeightEngine(kind_of(family), family.size, random.Random(1)).terms()
    return [term.value for term in islice(terms, half_steps // 2 + 1)]


CASES = (
    (singularity, plain_singularity, Family("G", 30), 24, 3),
    (singularity, plain_singularity, Family("S", 30), 24, 3),
    (singularity, plain_singularity, Family("CS", 60), 50, 3),
    (singularity, plain_singularity, Family("CS", 105), 100, 3),
    (singularity, plain_singularity, Family("C", 101), 24, 3),
    (line, plain_line, Family("CS", 8), 11, 2),
    (line, plain_line, Family("G", 5), 8, 2),
    (height, literal_height, Family("G", 7), 6, 10),
    (height, literal_height, Family("C", 13), 4, 10),
)


def rows() -> Iterator[tuple[object, ...]]:
    for engine, baseline, family, half_steps, target in CASES:
        ours, theirs = (measure(work, family, half_steps) for work in (engine, baseline))
        if ours.result != theirs.result:
            raise SystemExit(f"{engine.__name__} and its baseline disagree on {family.label}")
        ratio = theirs.seconds / ours.seconds
        verdict = f"{target}×, {outcome(ratio >= target)}"
        yield engine.__name__, family.label, half_steps, theirs, ours, f"{ratio:.1f}×", verdict


def main() -> None:
    print_table(("engine", "case", "half-steps", "baseline", "birat", "faster", "target"), rows())
