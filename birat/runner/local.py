"""Run cases on this machine's cores."""

import queue
import threading
from collections.abc import Generator, Sequence
from contextlib import suppress

from birat.runner.case import Case, CaseResult, Limits, OnTerm
from birat.runner.supervisor import Worker


def run_locally(
    cases: Sequence[Case], limits: Limits, on_term: OnTerm, jobs: int
) -> Generator[CaseResult, None, None]:
    """Yield results as they come. Closing the generator stops every worker."""
    waiting: queue.SimpleQueue[Case] = queue.SimpleQueue()
    for case in cases:
        waiting.put(case)
    results: queue.SimpleQueue[CaseResult] = queue.SimpleQueue()
    workers: dict[int, Worker] = {}
    closing, hiring = threading.Event(), threading.Lock()

    def attempt(slot: int, case: Case) -> None:
        with hiring:
            if closing.is_set():
                return
            # Under a memory limit each case starts afresh, free of what the last one left.
            if slot in workers and (limits.memory_bytes or not workers[slot].alive):
                workers.pop(slot).kill()
            if slot not in workers:
                workers[slot] = Worker()
        results.put(workers[slot].run(case, limits, on_term))

    def serve(slot: int) -> None:
        with suppress(queue.Empty):
            while not closing.is_set():
                case = waiting.get_nowait()
                try:
                    attempt(slot, case)
                except Exception as error:
                    results.put(
                        CaseResult(case.subject.label, [], f"no worker could run it: {error}")
                    )

    try:
        for slot in range(min(jobs, len(cases))):
            threading.Thread(target=serve, args=(slot,), daemon=True).start()
        for _ in cases:
            yield results.get()
    finally:
        with hiring:
            closing.set()
            for worker in workers.values():
                worker.kill()
