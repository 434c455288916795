"""Run long work outside a sweep, such as finding a label, under the same limits."""

from collections.abc import Callable
from typing import Self, TypeVar

from birat.errors import ComputationError
from birat.runner.case import Limits, WorkerCall
from birat.runner.supervisor import Worker, WorkerStopped
from birat.runner.sweep import Progress

T = TypeVar("T")


class Steps:
    """Runs one step at a time. Each has the whole of the limits to itself.

    Under a limit, a step runs in a worker, so its work and its result must be picklable.
    """

    def __init__(self, limits: Limits | None = None, progress: Progress | None = None) -> None:
        self._limits, self.progress = limits or Limits(), progress or Progress()
        self._worker: Worker | None = None
        # Why each attempt that was cut short stopped, by its activity.
        self.failures: dict[str, str] = {}

    def attempt(
        self, activity: str, work: Callable[..., T], *, counted: bool = False, apart: bool = False
    ) -> T | None:
        """The result of the work, or None if it was cut short.

        ``counted`` work takes a function to which it reports how far it has come. ``apart`` asks
        for a worker even without limits, because Ctrl-C cannot stop a long FLINT call in this one.
        """
        self.progress.began(activity)
        if self._limits == Limits() and not apart:
            return work(self.progress.enumerated) if counted else work()
        if self._worker is None or not self._worker.alive:
            self._worker = Worker()
        try:
            result: T = self._worker.call(
                WorkerCall(work, counted), self._limits, self.progress.enumerated
            )
        except WorkerStopped as stop:
            self.failures[activity] = str(stop)
            self.close()
            return None
        return result

    def require(self, activity: str, work: Callable[[], T], *, apart: bool = False) -> T:
        """As ``attempt``, where nothing is left to do without the result."""
        result = self.attempt(activity, work, apart=apart)
        if result is None:
            raise ComputationError(f"{activity}: {self.failures[activity]}")
        return result

    def close(self) -> None:
        if self._worker:
            self._worker.kill()
        self._worker = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
