"""Watch one worker process from outside, so that limits hold even inside a long C call."""

import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import psutil

from birat.catalogue.run import Run
from birat.runner.case import Case, CaseResult, Limits, OnTerm
from birat.runner.depth import Stop
from birat.runner.execute import Draft, software_versions

_POLL_SECONDS = 0.02
_DIED = "the worker died"


class Worker:
    """A process that runs one case at a time. It dies with the thread that made it."""

    def __init__(self) -> None:
        # In a session of its own, so that Ctrl-C reaches only the process that stores.
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "birat.runner.worker", str(os.getpid())],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        self._events: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._started = False
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        assert self._process.stdout is not None
        with self._process.stdout as channel, suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                self._events.put(pickle.load(channel))
        code = self._process.wait()
        self._events.put(f"{_DIED} ({f'signal {-code}' if code < 0 else f'exit code {code}'})")

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()
        with suppress(OSError):
            assert self._process.stdin is not None
            self._process.stdin.close()

    def _breach(self, limits: Limits, start: float) -> str | None:
        if limits.seconds and time.monotonic() - start > limits.seconds:
            return f"the time limit of {limits.seconds:g} s ran out"
        with suppress(psutil.Error):
            if (
                limits.memory_bytes
                and psutil.Process(self._process.pid).memory_info().rss > limits.memory_bytes
            ):
                return f"the memory limit of {limits.memory_bytes / 2**20:.0f} MB was passed"
        return None

    def run(
        self,
        case: Case,
        limits: Limits,
        on_term: OnTerm,
        abandoned: Callable[[], bool] = lambda: False,
    ) -> CaseResult:
        """Run a case. If it is cut short, the terms found so far come back as a partial run."""
        label = case.subject.label
        # The time to start Python is not the case's.
        failure = None if self._started else self._events.get()
        self._started = True
        with suppress(OSError, ValueError):
            assert self._process.stdin is not None
            pickle.dump(case, self._process.stdin)
            self._process.stdin.flush()
        runs: list[Run] = []
        draft: Draft | None = Draft(label, case.tasks[0], software_versions())
        start = task_start = time.monotonic()
        breach = None
        while failure is None:
            if breach is None and (
                breach := "abandoned" if abandoned() else self._breach(limits, start)
            ):
                # Events already sent are still read, up to the news of the worker's death.
                self.kill()
            try:
                event = self._events.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                continue
            if event is None:
                return CaseResult(label, runs, None)
            if isinstance(event, str):
                failure = breach or event
            elif isinstance(event, Run):
                runs.append(event)
                draft = None
            elif isinstance(event, Draft):
                draft, task_start = event, time.monotonic()
            elif draft:
                draft.add(*event)
                on_term(label, draft.task.method, event[0].half_step // 2)
        if draft:
            note = " ".join(f"stopped early: {failure}".split())[:500].strip()
            runs.append(draft.finish(Stop("partial", note), time.monotonic() - task_start, {}))
        return CaseResult(label, runs, failure)
