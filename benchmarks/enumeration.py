"""The census, the cyclic patterns and the groups, each from nothing and with its count checked."""

from collections.abc import Callable, Iterator

from benchmarks.harness import measure, outcome, print_table
from birat.matrix_patterns import census, cyclic
from birat.matrix_patterns.canonical import canonical_form
from birat.matrix_patterns.groups import groups_up_to, parse_group


def count_census(q: int) -> tuple[int, int]:
    census._computed.clear()
    canonical_form.cache_clear()
    classes = census.census(q)
    return sum(entry.orbit_size for entry in classes), len(classes)


def count_cyclic(sizes: range) -> tuple[int, int]:
    cyclic._computed.clear()
    canonical_form.cache_clear()
    classes = [entry for q in sizes for entry in cyclic.cyclic_census(q)]
    return sum(entry.orbit_size for entry in classes), len(classes)


def count_groups(order: int) -> tuple[int, int]:
    canonical_form.cache_clear()
    # A copy of each, since a group remembers its pattern.
    labels = [parse_group(group.name).subject.label for group in groups_up_to(order)]
    return len(labels), len(set(labels))


def rows() -> Iterator[tuple[object, ...]]:
    cases: tuple[tuple[str, Callable[..., tuple[int, int]], object, tuple[int, int]], ...] = (
        ("census, q = 4", count_census, 4, (166, 42)),
        ("census, q = 5", count_census, 5, (1056, 72)),
        ("cyclic patterns, q = 2 to 16", count_cyclic, range(2, 17), (269, 269)),
        ("cyclic patterns, q = 20", count_cyclic, range(20, 21), (89, 89)),
        ("groups of order 2 to 24", count_groups, 24, (73, 73)),
    )
    for name, count, argument, expected in cases:
        run = measure(count, argument)
        if run.result != expected:
            raise RuntimeError(f"{name}: {run.result} patterns and labels, not {expected}")
        yield name, *run.result, run, outcome(run.seconds < 60 and run.megabytes < 1024)


def main() -> None:
    print_table(("enumeration", "patterns", "labels", "time, memory", "60 s and 1 GB"), rows())
