"""The germs of each map in the atlas, and Hietarinta–Viallet beside the first release."""

import subprocess
from collections.abc import Iterator

from benchmarks.first_release import first_release
from benchmarks.harness import duration, forget, measure, outcome, print_table
from birat.catalogue.derive import derive
from birat.literature.atlas import atlas
from birat.maps.formula_map import FormulaMap
from birat.parsing.map_reader import map_of, spelled
from birat.runner.case import Task
from birat.runner.execute import run_task

_SHOWN = 5
_HIETARINTA_VIALLET = "y, -x+y+a/y^2"
# There the line method gave the answer, and its run ends at the first confirmed fit.
_IN_FIRST_RELEASE = f"""
import time
from birat.maps.formula_map import parse_map
from birat.runner.case import Task
from birat.runner.depth import is_confirmed
from birat.runner.execute import run_task
subject, start = parse_map({_HIETARINTA_VIALLET!r}, "x,y"), time.perf_counter()
assert is_confirmed(run_task(subject, Task("line", "main", None, 0)).terms)
print(time.perf_counter() - start)"""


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
    with first_release() as python:
        old = float(subprocess.check_output([python, "-P", "-c", _IN_FIRST_RELEASE]))
    new = measure(by_germs, map_of(spelled("map", _HIETARINTA_VIALLET, "x,y")))
    if new.result != "confirmed":
        raise SystemExit("Hietarinta–Viallet has no confirmed f(u)")
    ratio = old / new.seconds
    row = (
        "Hietarinta–Viallet",
        duration(old),
        new,
        f"{ratio:,.0f}×",
        f"50×, {outcome(ratio >= 50)}",
    )
    print_table(("to a confirmed f(u)", "first release", "now", "faster", "target"), [row])
