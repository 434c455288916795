"""The germs of each map in the atlas."""

from collections.abc import Iterator

from benchmarks.harness import forget, measure, outcome, print_table
from birat.catalogue.derive import derive
from birat.literature.atlas import atlas
from birat.maps.formula_map import FormulaMap
from birat.runner.case import Task
from birat.runner.execute import run_task

_SHOWN = 5


def by_germs(mapping: FormulaMap) -> str:
    """From the map to its findings, with both draws."""
    forget()
    return derive(mapping, [run_task(mapping, Task("singularity", "main", None, 0))]).fit_status


def atlas_rows() -> Iterator[tuple[object, ...]]:
    found = {
        member.entry.name: measure(by_germs, member.mapping, repeats=2)
        for member in atlas().values()
    }
    slowest = sorted(found, key=lambda name: -found[name].seconds)
    for name in slowest[:_SHOWN]:
        yield name, found[name], outcome(found[name].seconds < 1.5 and found[name].megabytes < 200)
    median = found[slowest[len(slowest) // 2]]
    most = max(entry.megabytes for entry in found.values())
    yield (
        f"the median of all {len(found)}, and the most memory",
        median._replace(megabytes=most),
        outcome(most < 200),
    )


def main() -> None:
    print_table(("map", "germs", "about a second and 200 MB"), atlas_rows())
