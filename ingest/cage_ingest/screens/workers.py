"""Run the steps of a screen in processes that can be killed, here or on a Dask cluster."""

import warnings
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import closing, contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from cage_catalog.child import ChildProcesses, ChildStoppedError, ChildTimeoutError
from cage_catalog.errors import CageError, CageWarning
from cage_ingest.parallel.cluster import cluster_pool
from cage_ingest.parallel.pool import local_pool

#: Calls that wait their turn keep the workers busy while the results are written.
_CALLS_PER_WORKER = 3
#: The processes of a Dask worker's threads. They end with it.
_ON_CLUSTER = ChildProcesses()

#: The work on one mixture. It yields each future that it must wait for.
Task = Generator[Future[Any], None, None]


class Failure(NamedTuple):
    """Why a step gave no result. `timeout` is the limit that it ran into, or 0 if it crashed."""

    problem: str
    timeout: float | None = None


class Submit(Protocol):
    """Start `function(*arguments)` on a worker. The future gives its result, or a `Failure`."""

    def __call__(
        self, function: Callable[..., Any], *arguments: Any, seconds: float | None = None
    ) -> Future[Any]: ...


@dataclass(frozen=True)
class _Call:
    """A call in the form of a shard, which is what the pools run."""

    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    seconds: float | None

    def run(self, shared: Any = None) -> Any:
        children: ChildProcesses = shared or _ON_CLUSTER
        try:
            return children.call(_guarded, self.function, self.arguments, seconds=self.seconds)
        except ChildTimeoutError:
            return Failure(f"it took over {self.seconds:g} s: raise --timeout", self.seconds)
        except ChildStoppedError as error:
            return Failure(str(error), 0)


def _guarded(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    """Make a call, in which no molecule can end the whole screen."""
    try:
        with warnings.catch_warnings(action="ignore", category=CageWarning):
            return function(*arguments)
    except CageError as error:
        return Failure(str(error))
    except Exception as error:
        return Failure(f"the work failed with {type(error).__name__}: {error}", 0)


@contextmanager
def open_workers(
    workers: int | None, scheduler: str | None, say: Callable[[str], None]
) -> Iterator[tuple[Submit, Callable[[], int]]]:
    """Yield a function that submits a call, and one that counts the workers."""
    with (
        closing(ChildProcesses()) as children,
        local_pool(workers) if scheduler is None else cluster_pool(scheduler, say) as pool,
    ):

        def submit(
            function: Callable[..., Any], *arguments: Any, seconds: float | None = None
        ) -> Future[Any]:
            return pool.submit(_Call(function, arguments, seconds), children)

        try:
            yield submit, pool.size
        finally:
            children.kill()


def run_tasks(
    tasks: Iterator[Task], workers: Callable[[], int], tick: Callable[[int], None]
) -> None:
    """Run tasks to their ends on this thread, and tell `tick` every second how many have ended.

    Any number of tasks may wait for one future, so a slow one takes up only a single worker.
    """
    waiting: dict[Future[Any], list[Task]] = {}
    ready: list[Task] = []
    ended = 0
    while True:
        while len(waiting) < _CALLS_PER_WORKER * workers():
            if (task := ready.pop() if ready else next(tasks, None)) is None:
                break
            if future := next(task, None):
                waiting.setdefault(future, []).append(task)
            else:
                ended += 1
        tick(ended)
        if not waiting:
            return
        for done in wait(waiting, timeout=1, return_when=FIRST_COMPLETED).done:
            ready += reversed(waiting.pop(done))
