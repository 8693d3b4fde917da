"""Compute pictures away from the event loop: each once, and large ones where they can be stopped.

Small cages are drawn in threads. Large cages and molecules each have a process of their own, so
they hold up nothing else, and work that nobody waits for any longer is ended with its process.
"""

import asyncio
from collections import OrderedDict
from collections.abc import Callable, Hashable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from threading import Lock
from typing import Any, TypeVar

from cage_catalog.child import ChildProcess
from cage_catalog.errors import CageError
from cage_catalog.model.cagemap import CageMap
from datasette_cages.web.request import PageRequest

T = TypeVar("T")

#: A cage with more bonds than this counts as large.
SMALL_BONDS = 150
#: The longest that one job may keep a process.
LIMIT_SECONDS = 120
#: How long abandoned work goes on, so that a reloaded page can take it over.
GRACE_SECONDS = 1.0


@dataclass(eq=False)
class _Job:
    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    future: "Future[Any]" = field(init=False)
    waiting: int = 0
    stopped: bool = False
    process: ChildProcess | None = None

    def stop(self) -> None:
        """Take the job off the queue, or kill the process that runs it."""
        self.stopped = True
        if not self.future.cancel() and (process := self.process):
            process.kill()


class Worker:
    """A queue of jobs. Requests for the same result share one job, and recent results are kept."""

    def __init__(self, keep: int, own_process: bool) -> None:
        self._keep = keep
        self._execute = self._in_process if own_process else self._in_thread
        self._threads = ThreadPoolExecutor(1 if own_process else 2, "cage-pictures")
        self._jobs: OrderedDict[Hashable, _Job] = OrderedDict()
        self._lock = Lock()
        self._process = ChildProcess()

    async def run(
        self, request: PageRequest, function: Callable[..., T], *arguments: Any, key: Hashable = ()
    ) -> T:
        """Return `function(*arguments)`. `key` stands for the arguments, if they cannot."""
        key = function, key or arguments
        job = self._join(key, function, arguments)
        try:
            if not job.future.done():
                await _wait(request, job.future)
            result: T = job.future.result()
            return result
        finally:
            self._leave(key, job)

    def _join(self, key: Hashable, function: Callable[..., Any], arguments: Any) -> _Job:
        """Wait on the job with this key, and queue it if it is new."""
        with self._lock:
            if key not in self._jobs:
                job = self._jobs[key] = _Job(function, arguments)
                job.future = self._threads.submit(self._execute, job)
            self._jobs.move_to_end(key)
            if len(self._jobs) > self._keep:
                self._jobs.popitem(last=False)
            self._jobs[key].waiting += 1
            return self._jobs[key]

    def _leave(self, key: Hashable, job: _Job) -> None:
        """Stop waiting on a job. The last to leave an unfinished one stops it."""
        with self._lock:
            job.waiting -= 1
            if not job.waiting and not job.future.done():
                job.stop()
            failed = job.stopped or (job.future.done() and job.future.exception())
            if failed and self._jobs.get(key) is job:  # the next request starts afresh
                del self._jobs[key]

    def _in_thread(self, job: _Job) -> Any:
        return job.function(*job.arguments)

    def _in_process(self, job: _Job) -> Any:
        try:
            job.process = self._process
            if job.stopped:  # just as it left the queue
                raise AbandonedError("the request was abandoned")
            return self._process.call(job.function, *job.arguments, seconds=LIMIT_SECONDS)
        finally:
            with self._lock:
                job.process = None
            if job.stopped:  # the kill may have come with the reply, and must not hit the next job
                self._process.close()


class AbandonedError(CageError):
    """The browser left before the answer was ready."""


async def _wait(request: PageRequest, future: "Future[Any]") -> None:
    """Wait for the result, or until a moment after the browser has left."""
    done = asyncio.wrap_future(future)
    done.add_done_callback(lambda finished: finished.cancelled() or finished.exception())
    left = asyncio.ensure_future(request.disconnected())
    try:
        await asyncio.wait([done, left], return_when=asyncio.FIRST_COMPLETED)
        await asyncio.wait([done], timeout=GRACE_SECONDS)
    finally:
        left.cancel()
    if not future.done():
        raise AbandonedError("the request was abandoned")


SMALL = Worker(keep=1024, own_process=False)
MODELS = Worker(keep=64, own_process=False)  # quick to make, and large to keep
LARGE = Worker(keep=256, own_process=True)
MOLECULES = Worker(keep=32, own_process=True)


def worker_for(cage_map: CageMap) -> Worker:
    """Return the worker that lays out a cage of this size."""
    return SMALL if len(cage_map.bonds) <= SMALL_BONDS else LARGE
