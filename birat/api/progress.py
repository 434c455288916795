"""The progress that long work shows by default: one line in a notebook, and nothing elsewhere."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import copy_context
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from birat.errors import InputError
from birat.runner.sweep import Progress

P = ParamSpec("P")
T = TypeVar("T")

# Work that is over sooner shows nothing.
_SECONDS_BETWEEN_UPDATES = 0.5


class _Line(Progress):
    """One line of progress. It only stores the events, so any thread may call it."""

    def __init__(self, activity: str) -> None:
        self._activity, self._started = activity, time.monotonic()
        self._done = self._total = self._failed = 0
        self._latest = ""

    def began(self, activity: str) -> None:
        self._latest = activity

    def enumerated(self, done: int, total: int) -> None:
        self._latest = f"{done * 100 // total}%"

    def planned(self, to_compute: int, already_stored: int) -> None:
        self._done, self._total, self._latest = 0, to_compute, ""

    def advanced(self, label: str, method: str, iterations: int) -> None:
        self._latest = f"{label}, {method}, iteration {iterations}"

    def finished(self, label: str, failure: str | None) -> None:
        self._done, self._failed = self._done + 1, self._failed + bool(failure)
        self._latest = ""

    def __str__(self) -> str:
        parts = (
            f"{self._activity}: {time.monotonic() - self._started:.0f} s",
            f"{self._done} of {self._total} done" if self._total else "",
            f"{self._failed} failed" if self._failed else "",
            self._latest,
        )
        return " · ".join(filter(None, parts))


def _kernel_display() -> Any:
    """IPython's ``display`` inside a Jupyter kernel, which has always imported it already."""
    ipython = sys.modules.get("IPython")
    in_kernel = ipython is not None and hasattr(ipython.get_ipython(), "kernel")
    return ipython.display.display if ipython and in_kernel else None


def _keep_showing(line: _Line, display: Any, over: threading.Event) -> None:
    handle = None
    while not over.wait(_SECONDS_BETWEEN_UPDATES):
        if handle is None:
            handle = display({"text/plain": str(line)}, raw=True, display_id=True)
        else:
            handle.update({"text/plain": str(line)}, raw=True)
    if handle is not None:
        handle.update({"text/plain": ""}, raw=True)


@contextmanager
def watching(progress: object, activity: str) -> Iterator[Progress]:
    """The caller's ``progress``, or else the default."""
    if progress is not None:
        if not isinstance(progress, Progress):
            raise InputError("progress must be an instance of birat.Progress, or of a subclass")
        yield progress
    elif (display := _kernel_display()) is None:
        yield Progress()
    else:
        line, over = _Line(activity), threading.Event()
        # The context tells the kernel which cell the display belongs to.
        arguments = (_keep_showing, line, display, over)
        thread = threading.Thread(target=copy_context().run, args=arguments, daemon=True)
        thread.start()
        try:
            yield line
        finally:
            over.set()
            thread.join()


def watched(activity: str) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """Give a function's keyword ``progress`` its default."""

    def decorated(function: Callable[P, T]) -> Callable[P, T]:
        @wraps(function)
        def call(*arguments: P.args, **keywords: P.kwargs) -> T:
            with watching(keywords.get("progress"), activity) as progress:
                keywords["progress"] = progress
                return function(*arguments, **keywords)

        return call

    return decorated
