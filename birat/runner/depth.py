"""How deep each run goes. The rules look at sizes and terms, never at the clock."""

from collections.abc import Sequence
from typing import NamedTuple

from birat.limits import MAX_ITERATIONS
from birat.maps.custom import CustomPattern
from birat.maps.subjects import Subject
from birat.runner.case import Task
from birat.series.fit import fit_terms

# In the units of birat.engines.cost.
WITNESS_BUDGET = 0.7
MAIN_BUDGET = 15.0
WITNESS_ITERATIONS = {"line": 11, "height": 30}
MAIN_ITERATIONS = {"singularity": MAX_ITERATIONS, "line": 100, "height": 100}


class Stop(NamedTuple):
    status: str = "complete"
    note: str | None = None


def least_iterations(subject: Subject) -> int:
    """Where singularity analysis may first stop. A big pattern's orders can double each step."""
    return 9 if isinstance(subject, CustomPattern) and subject.q > 4 else 11


def is_confirmed(terms: Sequence[int]) -> bool:
    fit = fit_terms(tuple(terms))
    return fit is not None and fit.confirmed


def should_stop(
    subject: Subject, task: Task, terms: Sequence[int], half_step: int, cost: float
) -> Stop | None:
    """``cost`` is the work so far, with that of the next term."""
    iterations = len(terms) - 1
    if task.half_steps is not None and half_step >= task.half_steps:
        return Stop()
    if task.effort == "fixed":
        return None
    if task.effort == "witness":
        if cost > WITNESS_BUDGET and iterations < (2 if task.method == "height" else 1):
            return Stop("skipped", "left out as a witness, being too costly at this size")
        return (
            Stop()
            if cost > WITNESS_BUDGET or iterations >= WITNESS_ITERATIONS[task.method]
            else None
        )

    if task.method == "singularity":
        may_stop = half_step % 2 == 0 and iterations >= least_iterations(subject)
    else:
        # A regular start can mislead, so the line method goes on while terms are cheap.
        costly = cost > WITNESS_BUDGET or iterations >= MAIN_ITERATIONS["line"]
        may_stop = task.method == "line" and costly
    if may_stop and is_confirmed(terms):
        return Stop()
    if cost <= MAIN_BUDGET and iterations < MAIN_ITERATIONS[task.method]:
        return None
    if iterations == 0:
        return Stop(
            "exhausted",
            "one iteration is past its budget at this size; --iterations overrides that",
        )
    return Stop(
        note=None if task.method == "height" else f"its budget ended at iteration {iterations}"
    )
