"""How the time and memory of singularity analysis grow with q and with the number of terms."""

from collections.abc import Iterator
from math import log

from benchmarks.harness import forget, measure, print_table
from birat.matrix_patterns.families import Family
from birat.runner.case import Task
from birat.runner.execute import run_task

SIZES = (
    ("G", (10, 30, 100)),
    ("S", (10, 30, 100)),
    ("C", (10, 100, 1000)),
    # Primes, twice primes, and sizes with many divisors.
    ("CS", (11, 101, 997)),
    ("CS", (10, 106, 998)),
    ("CS", (36, 360, 960)),
    ("CS", (40, 200, 1000)),
)
DEPTHS = (12, 36, 120)


def analyse(family: Family, iterations: int | None) -> int:
    """Both draws, to the given depth or else until the count is closed."""
    forget()
    task = Task("singularity", "fixed" if iterations else "main", iterations and 2 * iterations, 0)
    run = run_task(family, task)
    if run.status != "complete":
        raise RuntimeError(f"{family.label}: {run.note}")
    return run.iterations


def _row(
    name: str, variable: tuple[int, ...], cases: list[tuple[Family, int | None]]
) -> tuple[object, ...]:
    found = [measure(analyse, *case) for case in cases]
    slope = log(found[-1].seconds / found[-2].seconds) / log(variable[-1] / variable[-2])
    return name, *(f"{size}: {m}" for size, m in zip(variable, found, strict=True)), f"{slope:.1f}"


def rows() -> Iterator[tuple[object, ...]]:
    for code, sizes in SIZES:
        yield _row(f"{code}, by q", sizes, [(Family(code, q), None) for q in sizes])
    for family in (Family("G", 10), Family("CS", 13), Family("CS", 12), Family("CS", 16)):
        yield _row(f"{family.label}, by iterations", DEPTHS, [(family, n) for n in DEPTHS])


def main() -> None:
    print_table(("series", "usual", "larger", "largest", "last exponent"), rows())
