"""Storing, checking and serving at 100, 1,000 and 10,000 records, all really computed."""

import asyncio
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from itertools import count, islice
from pathlib import Path
from statistics import median
from threading import Thread
from urllib.request import ProxyHandler, build_opener

from datasette.app import Datasette
from datasette.tracer import capture_traces

import birat
from benchmarks.harness import duration, print_table, timed
from birat.curation.writing import open_for_writing, store_runs
from birat.kinds.kind import Subject
from birat.matrix_patterns.families import select_families
from birat.parsing.map_reader import map_of
from birat.parsing.spelling import spelled
from birat.runner.case import Task
from birat.runner.execute import run_task
from birat.web.metadata import saved_queries
from birat.web.serve import SETTINGS

SIZES = (100, 1000, 10_000)
# Nearly every record has the λ and the degrees of this one.
HENON = map_of(spelled("map", "y, y^2 + 1 - 3x", "x,y"))
PAGES = (
    "/", "/map/CS.7", "/conjecture/paper", "/about", "/search?q=2,4,8", "/search?q=2.0",
    "/browse", "/browse?sort=-lambda&page=2", "/browse?dimension=2&growth=exponential&lambda_min=2",
    "/browse?format=csv", "/browse?format=json", "/collection/families", "/collection/cyclic",
    "/collection/atlas", f"/map/{HENON.label}", "/c",
    "/c/results", "/c/degree_terms", "/c/conjecture_checks", "/c/conjecture_status",
    "/c/conjecture_gaps", "/c/verdict_history", *(f"/c/{name}" for name in saved_queries()),
)  # fmt: skip


def subjects() -> Iterator[tuple[Subject, Task]]:
    """Families first, as far as they are quick, and after each a Hénon map; then only those."""
    families = iter(select_families("G,S,C,CS", "5-12") + select_families("C", "13-300"))
    for c in count(1):
        if family := next(families, None):
            yield family, Task("singularity", "main", None, 0)
        yield map_of(spelled("map", f"y, y^2 + {c} - 3x", "x,y")), Task("line", "fixed", 14, 0)


def page_times(path: Path) -> dict[str, float]:
    """Raises if a page fails, which is how Datasette answers a query past its time limit."""
    command = [sys.executable, "-m", "birat_cli", "serve", "--port", "0", "--db", str(path)]
    opener = build_opener(ProxyHandler({}))
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout is not None
            address = server.stdout.readline().split()[2].rstrip("/")
            # Datasette prints a failure at length, and would block on a full pipe.
            Thread(target=server.stdout.read, daemon=True).start()
            return {
                page: timed(lambda url: opener.open(url).read(), address + page).seconds
                for page in PAGES
            }
        finally:
            server.terminate()


async def slowest_query(path: Path) -> float:
    """The longest single query behind Datasette's own pages, from its trace."""
    datasette = Datasette([str(path)], settings=SETTINGS)
    traces: list[dict[str, float]] = []
    with capture_traces(traces):
        for page in PAGES:
            await datasette.client.get(page)
    return max(float(trace["duration_ms"]) for trace in traces) / 1000


def main() -> None:
    columns, source, stored = [], subjects(), 0
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "c.db"
        for size in SIZES:
            seconds = []
            with open_for_writing(path) as catalogue:
                for subject, task in islice(source, size - stored):
                    run, start = run_task(subject, task), time.perf_counter()
                    with catalogue.writing() as session:
                        store_runs(session, subject, [run])
                    if subject.q is None:
                        seconds.append(time.perf_counter() - start)
            stored = size
            checking = timed(lambda: birat.check(db=path)).seconds / size
            work = {"store one map": median(seconds[-50:]), "check, for each record": checking}
            work["Datasette's slowest query"] = asyncio.run(slowest_query(path))
            columns.append(work | {f"`{page}`": t for page, t in page_times(path).items()})
    print_table(
        ("work", *(f"{size:,} records" for size in SIZES)),
        ((name, *(duration(column[name]) for column in columns)) for name in columns[0]),
    )
