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

from birat.runner.case import Case, Limits, WorkerCall

_POLL_SECONDS = 0.02
_MOST_LINES, _MOST_CHARACTERS = 4, 300
# Its arguments are the parent's process id, and then the module search path.
_PROGRAM = "import sys; sys.path[:] = sys.argv[2:]; from birat.runner.worker import main; main()"
_TRACEBACK = ("Traceback ", "During handling ", "The above exception ")


def launch_settings() -> tuple[list[str], dict[str, str]]:
    """A new worker's command, and the part of the environment that changes how Python starts.

    Its search path is the caller's and where that found birat, in case it has changed folder since.
    """
    entries = [entry for entry in sys.path if isinstance(entry, str)]
    # An entry that is no file, such as the hook of an editable install, is the same in any folder.
    path = [str(Path(e).absolute()) if os.access(e or ".", os.F_OK) else e for e in entries]
    path.append(str(Path(__file__).absolute().parents[2]))
    variables = {name: os.environ[name] for name in os.environ if name.startswith("PYTHON")}
    return [sys.executable, "-P", "-c", _PROGRAM, str(os.getpid()), *path], variables


class WorkerStopped(Exception):
    """The work was cut short, for the cause given."""


class Worker:
    """A process that runs one case or call at a time. It dies with the process that made it."""

    def __init__(self) -> None:
        self.settings = launch_settings()
        self._events: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._started = self._busy = False
        # In a venv on Windows, the process that we start is only a launcher, and this is its child.
        self._python: psutil.Process | None = None
        self._last_words: deque[str] = deque(maxlen=_MOST_LINES)
        # Linux kills a worker when the thread that started it ends, so that thread stays with it.
        threading.Thread(target=self._start_and_listen, daemon=True).start()
        if isinstance(error := self._events.get(), OSError):
            raise error

    def _start_and_listen(self) -> None:
        try:
            # In a session of its own, so that Ctrl-C reaches only the process that stores.
            self._process = subprocess.Popen(
                self.settings[0],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                start_new_session=True,
            )
        except OSError as error:
            self._events.put(error)
            return
        self._events.put(None)
        self._error_reader = threading.Thread(target=self._read_errors, daemon=True)
        self._error_reader.start()
        self._listen()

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

    @property
    def is_idle(self) -> bool:
        return self.alive and not self._busy

    def memory(self) -> int:
        with suppress(psutil.Error):
            return int(self._python.memory_info().rss) if self._python else 0
        return 0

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
        if limits.memory_bytes and self.memory() > limits.memory_bytes:
            return f"the memory limit of {limits.memory_bytes / 2**20:.0f} MB was passed"
        return None

    def events_of(
        self, work: Case | WorkerCall, limits: Limits, abandoned: Callable[[], bool] = lambda: False
    ) -> Iterator[Any]:
        """Send the work, and yield what comes back until it is done, or raise WorkerStopped."""
        self._busy = True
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
                self._busy = False
                return
            if isinstance(event, str):
                raise WorkerStopped(breach or event)
            yield event
