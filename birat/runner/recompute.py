"""Recompute a sample of records with fresh seeds, storing nothing."""

import random
from contextlib import closing

from sqlalchemy.orm import Session

from birat.catalogue.queries import current_records, require_map, subject_of
from birat.catalogue.record import Record
from birat.curation.verify import Problem
from birat.limits import MAX_SEED
from birat.runner.case import Case, Limits, Task
from birat.runner.local import run_locally
from birat.runner.sweep import Progress


def sample_cases(session: Session, size: int) -> list[tuple[Record, Case]]:
    """Records that have degrees, each with the run that would give them again."""
    rng = random.SystemRandom()
    candidates = [record for record in current_records(session) if len(record.degrees or ()) > 1]
    sample = []
    for record in rng.sample(candidates, min(size, len(candidates))):
        method = max(("singularity", "line"), key=lambda name: record.methods.get(name, 0))
        task = Task(method, "fixed", 2 * len(record.degrees or ()) - 2, rng.randrange(MAX_SEED))
        sample.append((record, Case(subject_of(require_map(session, record.label)), (task,))))
    return sample


def recompute(sample: list[tuple[Record, Case]], jobs: int, progress: Progress) -> list[Problem]:
    degrees = {record.label: record.degrees for record, _ in sample}
    problems = []
    progress.planned(len(sample), 0)
    with closing(
        run_locally([case for _, case in sample], Limits(), progress.advanced, jobs)
    ) as results:
        for label, runs, failure in results:
            if failure is None and runs[0].terms != degrees[label]:
                failure = runs[0].note or f"seed {runs[0].seed} gives other degrees"
            if failure:
                problems.append(Problem("recomputation", label, failure))
            progress.finished(label, failure)
    return problems
