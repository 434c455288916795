"""Plan a sweep, run it, and store each result as it comes."""

from collections.abc import Generator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from typing import Any

from birat.catalogue.database import Location
from birat.catalogue.queries import find_map, get_record, runs_of
from birat.catalogue.record import Record
from birat.catalogue.store import ensure_map
from birat.curation.writing import open_for_writing, store_runs
from birat.runner.case import Case, CaseResult
from birat.runner.cluster import connect, run_on_cluster
from birat.runner.local import run_locally
from birat.runner.options import Options
from birat.runner.plan import Request, plan


class Progress:
    """Hears how a sweep goes. This one says nothing; subclass it to show something."""

    def planned(self, to_compute: int, already_stored: int) -> None:
        pass

    def advanced(self, label: str, method: str, iterations: int) -> None:
        """Called from a worker's thread, after each term."""

    def finished(self, label: str, failure: str | None) -> None:
        pass


@dataclass(frozen=True)
class Sweep:
    """The current record of each map asked for, and why each case that failed did."""

    records: tuple[Record, ...]
    failures: dict[str, str]
    computed: int


def _results(
    client: Any, cases: Sequence[Case], options: Options, progress: Progress
) -> Generator[CaseResult, None, None]:
    if client is None:
        return run_locally(cases, options.limits, progress.advanced, options.workers)
    return run_on_cluster(client, cases, options.limits)


def _shortfall(record: Record, wanted: Request) -> str | None:
    """Why a stored record does not answer its request, if it does not."""
    if record.status == "disputed":
        return record.notes[0]
    task = wanted.tasks[0]
    if record.methods.get(task.method, 0) < (task.half_steps or 2) // 2 and not (
        task.effort == "main" and record.methods.get("line")
    ):
        return next(
            (note for note in record.notes if note.startswith(task.method)), "no term was found"
        )
    return None


def run_sweep(
    requests: Sequence[Request], db: Location, options: Options, progress: Progress
) -> Sweep:
    by_label = {wanted.subject.label: wanted for wanted in requests}
    records: dict[str, Record] = {}
    failures: dict[str, str | None] = {}
    with ExitStack() as stack:
        client = (
            None if options.scheduler is None else stack.enter_context(connect(options.scheduler))
        )
        catalogue = stack.enter_context(open_for_writing(db))
        cases = []
        with catalogue.writing() as session:
            for label, wanted in by_label.items():
                owner = find_map(session, label)
                if case := plan(wanted, runs_of(session, owner) if owner else [], options):
                    cases.append(case)
                if owner:
                    ensure_map(session, wanted.subject, wanted.names)
                    records[label] = get_record(session, label)
                    failures[label] = _shortfall(records[label], wanted)
        progress.planned(len(cases), len(by_label) - len(cases))

        for label, runs, failure in stack.enter_context(
            closing(_results(client, cases, options, progress))
        ):
            wanted = by_label[label]
            if runs:
                with catalogue.writing() as session:
                    records[label] = store_runs(session, wanted.subject, runs, wanted.names)
            failures[label] = failure or _shortfall(records[label], wanted)
            progress.finished(label, failures[label])
    return Sweep(
        tuple(records[label] for label in by_label if label in records),
        {label: reason for label in by_label if (reason := failures.get(label))},
        len(cases),
    )
