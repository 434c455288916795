"""Watch one worker process from outside, so that limits hold even inside a long C call."""

import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

from birat.catalogue.run import Run
from birat.runner.case import CallResult, Case, CaseResult, Count, Limits, OnTerm, WorkerCall
from birat.runner.depth import Stop
from birat.runner.execute import Draft

_POLL_SECONDS = 0.02
_MOST_LINES, _MOST_CHARACTERS = 4, 300
# Its arguments are the parent's process id, and then the module search path.
_PROGRAM = "import sys; sys.path[:] = sys.argv[2:]; from birat.runner.worker import main; main()"
_TRACEBACK = ("Traceback ", "During handling ", "The above exception ")


def _search_path() -> list[str]:
    """The caller's, and where it found birat, in case it has changed its folder or path since."""
    entries = [str(Path(entry).absolute()) for entry in sys.path if isinstance(entry, str)]
    return [*entries, str(Path(__file__).absolute().parents[2])]


class WorkerStopped(Exception):
    """The work was cut short, for the cause given."""


class Worker:
    """A process that runs one case or call at a time. It dies with the thread that made it."""

    def __init__(self) -> None:
        # In a session of its own, so that Ctrl-C reaches only the process that stores.
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _PROGRAM, str(os.getpid()), *_search_path()],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            start_new_session=True,
        )
        self._events: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._started = False
        # In a venv on Windows, the process above is only a launcher, and this is its child.
        self._python: psutil.Process | None = None
        self._last_words: deque[str] = deque(maxlen=_MOST_LINES)
        self._error_reader = threading.Thread(target=self._read_errors, daemon=True)
        self._error_reader.start()
        threading.Thread(target=self._listen, daemon=True).start()

    def _read_errors(self) -> None:
        assert self._process.stderr is not None
        in_traceback = False
        with self._process.stderr as errors:
            while line := errors.readline(10_000).decode(errors="replace"):
                # Only a traceback's last line names the cause, but FLINT indents the one that does.
                in_traceback = line.startswith(_TRACEBACK) or (in_traceback and line[0].isspace())
                if line.strip() and not in_traceback:
                    self._last_words.append("".join(c if c.isprintable() else " " for c in line))

    def _listen(self) -> None:
        assert self._process.stdout is not None
        with self._process.stdout as channel:
            try:
                while True:
                    self._events.put(pickle.load(channel))
            except EOFError:
                pass
            except Exception as error:
                self._last_words.append(f"its output could not be read: {error!r}")
                self._end()
        code = self._process.wait()
        self._error_reader.join(timeout=1)
        ending = f"signal {-code}" if code < 0 else f"exit code {code}"
        said = " ".join(" ".join(list(self._last_words)).split())[-_MOST_CHARACTERS:]
        self._events.put(f"the worker died ({ending})" + (f": {said}" if said else ""))

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def _end(self) -> None:
        self._process.kill()
        if self._python:
            with suppress(psutil.Error):
                self._python.kill()

    def kill(self) -> None:
        self._end()
        self._process.wait()
        with suppress(OSError):
            assert self._process.stdin is not None
            self._process.stdin.close()

    def _breach(self, limits: Limits, start: float) -> str | None:
        if limits.seconds and time.monotonic() - start > limits.seconds:
            return f"the time limit of {limits.seconds:g} s ran out"
        with suppress(psutil.Error):
            most = limits.memory_bytes
            if most and self._python and self._python.memory_info().rss > most:
                return f"the memory limit of {most / 2**20:.0f} MB was passed"
        return None

    def _events_of(
        self, work: Case | WorkerCall, limits: Limits, abandoned: Callable[[], bool] = lambda: False
    ) -> Iterator[Any]:
        """Send the work, and yield what comes back until it is done, or raise WorkerStopped."""
        # Python's start-up does not count towards the time limit.
        if not self._started:
            self._started = True
            if isinstance(greeting := self._events.get(), str):
                raise WorkerStopped(greeting)
            with suppress(psutil.Error):
                self._python = psutil.Process(greeting)
        self._last_words.clear()
        message = pickle.dumps(work)
        with suppress(OSError, ValueError):
            assert self._process.stdin is not None
            self._process.stdin.write(message)
            self._process.stdin.flush()
        start, breach = time.monotonic(), None
        while True:
            if breach is None and (
                breach := "abandoned" if abandoned() else self._breach(limits, start)
            ):
                # Events already sent are still read, up to the one that reports the worker's exit.
                self.kill()
            try:
                event = self._events.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                continue
            if event is None:
                return
            if isinstance(event, str):
                raise WorkerStopped(breach or event)
            yield event

    def call(self, call: WorkerCall, limits: Limits, on_count: Callable[[int, int], None]) -> Any:
        """Return or raise what the work does. If it is cut short, raise WorkerStopped."""
        outcome = CallResult()
        for event in self._events_of(call, limits):
            if isinstance(event, Count):
                on_count(*event)
            else:
                outcome = event
        if outcome.error:
            raise outcome.error
        return outcome.value

    def run(
        self,
        case: Case,
        limits: Limits,
        on_term: OnTerm,
        abandoned: Callable[[], bool] = lambda: False,
    ) -> CaseResult:
        """Run a case. If it is cut short, any terms found so far come back as a partial run."""
        label = case.subject.label
        runs: list[Run] = []
        draft: Draft | None = None
        task_start = time.monotonic()
        try:
            for event in self._events_of(case, limits, abandoned):
                if isinstance(event, Run):
                    runs.append(event)
                    draft = None
                elif isinstance(event, Draft):
                    draft, task_start = event, time.monotonic()
                elif draft:
                    draft.add(*event)
                    on_term(label, draft.task.method, event[0].half_step // 2)
        except WorkerStopped as failure:
            if draft and draft.values:
                note = " ".join(f"stopped early: {failure}".split())[:500].strip()
                runs.append(draft.finish(Stop("partial", note), time.monotonic() - task_start, {}))
            return CaseResult(label, runs, str(failure))
        return CaseResult(label, runs, None)
