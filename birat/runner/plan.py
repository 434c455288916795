"""Decide which runs a request needs, given those that the catalogue has."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import log

from birat.catalogue.run import Run, StoredRun
from birat.errors import InputError
from birat.limits import MAX_COEFFICIENTS
from birat.maps.formula_map import FormulaMap
from birat.maps.subjects import Subject
from birat.runner.case import Case, Limits, Task
from birat.runner.depth import is_confirmed
from birat.runner.execute import make_engine
from birat.runner.options import Options
from birat.series.estimate import estimate_growth

_FORECAST_ITERATIONS = 7


@dataclass(frozen=True)
class Request:
    subject: Subject
    # Their seeds are set when the case is planned.
    tasks: tuple[Task, ...]
    names: tuple[str, ...] = ()


def request(subject: Subject, options: Options, names: Sequence[str] = ()) -> Request:
    """One method for the answer, and by default the others as witnesses."""
    methods = (
        ["line", "height"] if isinstance(subject, FormulaMap) else ["singularity", "line", "height"]
    )
    if options.method != "all":
        if options.method not in methods:
            raise InputError("singularity analysis needs a pattern: for a map use line or height")
        methods = [options.method]
    depth = 2 * options.iterations if options.iterations else None
    if options.iterations and methods[0] != "singularity" and options.limits == Limits():
        _require_feasible(subject, methods[0], options.iterations)
    efforts = ["fixed" if depth else "main", "witness", "witness"]
    tasks = tuple(
        Task(method, effort, depth, 0) for method, effort in zip(methods, efforts, strict=False)
    )
    return Request(subject, tasks, tuple(names))


def _require_feasible(subject: Subject, method: str, iterations: int) -> None:
    """Refuse a depth whose numbers could not be held, judging by the first degrees."""
    by_line = isinstance(subject, FormulaMap)
    engine = make_engine(subject, Task("line" if by_line else "singularity", "fixed", 8, 0))
    degrees = []
    for half_step, degree in engine.terms():
        if half_step % 2 == 0:
            degrees.append(degree)
            deep_enough = len(degrees) > min(iterations, 40 if by_line else _FORECAST_ITERATIONS)
            if deep_enough or degree * subject.size > MAX_COEFFICIENTS or engine.next_cost() > 0.2:
                break
    estimate = estimate_growth(degrees, noisy=False)
    slowest = max(1.0, estimate.value - estimate.uncertainty) if estimate else 1.0
    size = log(degrees[-1] * subject.size) + (iterations + 1 - len(degrees)) * log(slowest)
    if size > log(MAX_COEFFICIENTS):
        raise InputError(
            f"{iterations} iterations of {subject.label} by the {method} method would pass the "
            f"limit of {MAX_COEFFICIENTS:,} coefficients: ask for fewer, or set a time limit"
        )


def _satisfies(run: Run, task: Task) -> bool:
    if task.half_steps is not None and run.half_steps >= task.half_steps:
        return True
    if run.status == "partial":
        return False
    if run.effort == task.effort and run.requested_half_steps in (None, task.half_steps):
        return True
    if task.effort == "witness":
        return run.effort == "main" or (
            run.effort == "witness"
            and (run.requested_half_steps or 0) >= (task.half_steps or 10**9)
        )
    return task.effort == "main" and run.method != "height" and is_confirmed(run.terms)


def plan(wanted: Request, stored: Sequence[StoredRun], options: Options) -> Case | None:
    """The case to run, or None if the catalogue already answers the request."""
    tasks = []
    for task in wanted.tasks:
        earlier = [entry for entry in stored if entry.run.method == task.method]
        usable = (
            e.run for e in earlier if e.retraction is None and options.seed in (None, e.run.seed)
        )
        if options.force or not any(_satisfies(run, task) for run in usable):
            # By default each new run of a method takes a seed that the earlier ones did not.
            taken = {entry.run.seed for entry in earlier}
            fresh = min(set(range(len(taken) + 1)) - taken)
            tasks.append(replace(task, seed=fresh if options.seed is None else options.seed))
    return Case(wanted.subject, tuple(tasks)) if tasks else None
