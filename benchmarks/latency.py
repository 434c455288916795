"""How long a user waits for everyday work, in turn beside birat 1.1."""

import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial

from benchmarks.harness import duration, outcome, print_table
from benchmarks.releases import installed

_PAIRS = 5
_LOOP = """
import time, birat
start = time.perf_counter()
for k in range(1, 41):
    equation = f"x[n+1] + x[n-1] = x[n] + {k}/x[n]^2"
    birat.compute_recurrence(equation, method="singularity", db="c.db")
print((time.perf_counter() - start) / 40)
"""


def _output(python: str, folder: str, *arguments: str) -> str:
    command = [python, "-P", *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout


def loop(python: str) -> float:
    """The mean time of a call, with the first one's imports and new file counted."""
    with tempfile.TemporaryDirectory() as folder:
        return float(_output(python, folder, "-c", _LOOP))


def commands(lines: str, python: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        for line in lines.split(" && "):
            _output(python, folder, "-m", "birat_cli", *shlex.split(line))
        return time.perf_counter() - start


# Each piece of work, how many times faster than 1.1 it should be, and how often it is timed.
CASES: list[tuple[str, Callable[[str], float], float, int]] = [
    ("one of 40 calls of `compute_recurrence` by germs, into a file", loop, 5, 3),
    *(
        (f"`{line}`", partial(commands, f"{line} --db :published:"), 1.5, _PAIRS)
        for line in ("show CS.7", "find henon", "list", "check")
    ),
    ("`compute CS 7`, into a new file", partial(commands, "compute CS 7"), 1.5, _PAIRS),
    ("the README's main job", partial(commands, "compute G,S,C,CS 5-17 && check"), 1.5, 3),
]  # fmt: skip


def rows(old_python: str) -> Iterator[tuple[object, ...]]:
    for name, work, target, count in CASES:
        # The machine's speed drifts, so the two run in turn, and the middle ratio is kept.
        pairs = [(work(old_python), work(sys.executable)) for _ in range(count)]
        old, new = sorted(pairs, key=lambda pair: pair[0] / pair[1])[count // 2]
        verdict = f"{target}×, {outcome(old / new >= target)}"
        yield name, duration(old), duration(new), f"{old / new:.2f}×", verdict


def main() -> None:
    with installed("ba31390") as python:
        print_table(("work", "1.1", "now", "faster", "target"), rows(python))
