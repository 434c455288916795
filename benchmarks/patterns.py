"""Users' patterns: canonical labelling at q = 30, and the default computation on schemes.

Set SCHEME_FILE to a file of the schemes to time.
"""

import os
import random
from collections.abc import Iterator
from typing import Any

import birat
from benchmarks.harness import duration, measure, print_table, timed
from birat.matrix_patterns.canonical import canonical_form
from birat.matrix_patterns.families import Family
from birat.matrix_patterns.pattern import Pattern
from birat.readers.pattern_file import tables_in_file


def wreath(inner: int, outer: int) -> Pattern:
    points = [divmod(k, inner) for k in range(inner * outer)]
    return Pattern.from_rows(
        [(b - a) % outer or -((j - i) % inner) for b, j in points] for a, i in points
    )


def label_shuffled(pattern: Pattern) -> None:
    canonical_form.cache_clear()
    canonical_form(pattern.relabelled(random.Random(1).sample(range(pattern.q), pattern.q)))


def compute(pattern: Pattern) -> Any:
    (record,) = birat.compute_pattern(pattern.text(), db=":memory:").records
    if record.fit_status != "confirmed":
        raise RuntimeError(f"{record.label} has no confirmed fit")
    return record.label


def rows() -> Iterator[tuple[str, str]]:
    two_classes = Pattern.from_rows([i == j for j in range(30)] for i in range(30))
    for name, pattern in (
        ("cyclic", Family("C", 30).pattern),
        ("Z₅ ≀ Z₆", wreath(5, 6)),
        ("diagonal and off-diagonal", two_classes),
    ):
        yield f"label at q = 30: {name}", duration(measure(label_shuffled, pattern).seconds)
    if path := os.environ.get("SCHEME_FILE"):
        with tables_in_file(path) as tables:
            schemes = [table.identified().pattern for table in tables]
        times = sorted(timed(compute, scheme, repeats=1).seconds for scheme in schemes)
        spread = f"median {duration(times[len(times) // 2])}, slowest {duration(times[-1])}"
        yield f"compute each of {len(times)} schemes from a file", spread


def main() -> None:
    print_table(("work", "time"), rows())
