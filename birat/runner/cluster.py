"""Run cases on a Dask cluster. Its workers only compute; the caller stores."""

import pickle
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any
from uuid import uuid4

from birat.errors import ComputationError, InputError, quoted
from birat.runner.case import Case, CaseResult, Limits
from birat.runner.local import run_in
from birat.runner.pool import borrowed_worker
from birat.version import VERSION

_CONNECT_SECONDS = 10


def run_remotely(version: str, work: bytes) -> bytes | str:
    """The Dask task. Its name and arguments stay fixed, so that any release can refuse it."""
    if version != VERSION:
        return VERSION
    from distributed import get_worker

    host = get_worker()
    task = host.state.tasks[host.get_current_task()]
    case, limits = pickle.loads(work)
    with borrowed_worker(limits) as worker:
        # Dask cannot stop a running task whose client has gone. It only marks it.
        result = run_in(worker, case, limits, lambda *_: None, lambda: task.state == "cancelled")
    return pickle.dumps(result)


def _refusal(worker: str, version: str) -> InputError:
    return InputError(
        f"{worker} has birat {version}, but this is {VERSION}: install the same on both"
    )


@contextmanager
def connect(address: str) -> Iterator[Any]:
    """A client whose present workers all have this version of birat."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: install birat with its [cluster] extra") from None

    def installed_version() -> str:
        # Nested, so that it is sent by value and runs where birat is absent.
        from importlib import metadata

        with suppress(ImportError):
            from birat.version import VERSION as installed

            return installed
        # The first release has no such module.
        try:
            return metadata.version("birat")
        except metadata.PackageNotFoundError:
            return "missing"

    try:
        client: Any = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, TypeError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {quoted(address)}: {error}") from None
    with client:
        for worker, version in client.run(installed_version, on_error="ignore").items():
            if version != VERSION:
                raise _refusal(f"the worker {worker}", version)
        yield client


def run_on_cluster(
    client: Any, cases: Sequence[Case], limits: Limits
) -> Generator[CaseResult, None, None]:
    """Yield results as they come. Dask gives the case of a lost worker to another."""
    from distributed import as_completed

    sweep = uuid4().hex[:8]
    labels = {
        client.submit(
            run_remotely,
            VERSION,
            pickle.dumps((case, limits)),
            key=f"birat-{sweep}-{n}",
            priority=-n,
        ): case.subject.label
        for n, case in enumerate(cases)
    }
    for future in as_completed(list(labels), loop=client.loop):  # type: ignore[no-untyped-call]
        try:
            answer = future.result()
        except Exception as error:
            if client.status != "running":
                raise ComputationError(
                    "the Dask scheduler was lost; finished results are stored"
                ) from None
            cause = f"{type(error).__name__}: {quoted(error, 200)}"
            yield CaseResult(labels[future], [], f"the cluster could not run it: {cause}")
            continue
        if isinstance(answer, str):
            raise _refusal("a worker that joined later", answer)
        yield pickle.loads(answer)
