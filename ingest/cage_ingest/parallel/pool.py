"""Run shards on many workers, and hand back their results in order."""

from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol, TypeVar

from cage_catalog.processes import core_count
from cage_catalog.store.batch import Batch

# Workers pause when this many cages, or shards, wait for the writer: that bounds the memory.
_WAITING_CAGES = 200_000
_WAITING_SHARDS_PER_WORKER = 500
_CALLS_PER_WORKER = 3


class Shard(Protocol):
    """A part of a search that shares nothing with the others. It must be picklable."""

    def run(self, shared: Any = None) -> "ShardResult":
        """Work for a fraction of a second.

        `shared` is whatever the generator built once for many shards, such as a table. A worker on
        another machine gets None, and builds its own.
        """


class ShardResult(Protocol):
    """What one call of `Shard.run` gave. A generator may add fields of its own."""

    @property
    def batch(self) -> Batch:
        """Return the cages found."""

    @property
    def rest(self) -> Shard | None:
        """Return what is left of the shard, or None if it is finished."""


AnyShard = TypeVar("AnyShard", bound=Shard)


class Pool(NamedTuple):
    """Workers that run shards, here or on a cluster."""

    submit: Callable[[Shard, Any], Future[Any]]
    #: How many workers there are now. A cluster may grow.
    size: Callable[[], int]


@contextmanager
def local_pool(workers: int | None) -> Iterator[Pool]:
    """Open a pool of threads, which share memory and start at once. Kernels release the GIL."""
    count = workers or core_count()
    executor = ThreadPoolExecutor(count, thread_name_prefix="cages")
    try:
        yield Pool(lambda shard, shared: executor.submit(shard.run, shared), lambda: count)
    finally:
        executor.shutdown(cancel_futures=True)


@dataclass(eq=False)
class _Task:
    shard: Any
    shared: Any
    future: Future[Any]
    #: The task for the rest of the shard, once it is submitted.
    sequel: "_Task | None" = None


def in_order(pool: Pool, shards: Iterator[tuple[AnyShard, Any]]) -> Iterator[tuple[AnyShard, Any]]:
    """Run each (shard, shared data) to its end, and yield (shard, result) for every call.

    The order is the same whatever the number of workers and their pace.
    """
    running: list[_Task] = []
    try:
        yield from _in_order(pool, shards, running)
    finally:  # the caller may stop early, and go on using the pool
        for task in running:
            task.future.cancel()


def _in_order(
    pool: Pool, shards: Iterator[tuple[AnyShard, Any]], running: list[_Task]
) -> Iterator[tuple[AnyShard, Any]]:
    queue: deque[_Task] = deque()  # the earliest task of each shard that is under way
    stalled: list[_Task] = []  # done, with a rest that is not submitted yet
    waiting = 0

    def submit(shard: Shard, shared: Any) -> _Task:
        running.append(_Task(shard, shared, pool.submit(shard, shared)))
        return running[-1]

    while True:
        for task in [task for task in running if task.future.done()]:
            running.remove(task)
            waiting += len(task.future.result().batch)
            stalled.append(task)
        for task in list(stalled):
            rest = task.future.result().rest
            if rest is None or waiting < _WAITING_CAGES or task is queue[0]:
                stalled.remove(task)
                task.sequel = None if rest is None else submit(rest, task.shared)
        workers = pool.size()
        # The further behind the writer is, the fewer workers compete with it for the cores.
        room = _CALLS_PER_WORKER * workers * (1 - waiting / _WAITING_CAGES)
        while not queue or (
            len(running) < room and len(queue) < _WAITING_SHARDS_PER_WORKER * workers
        ):
            following = next(shards, None)
            if following is None:
                break
            queue.append(submit(*following))
        if not queue:
            return
        if queue[0] in running:
            wait([task.future for task in running], timeout=1, return_when=FIRST_COMPLETED)
            continue
        task = queue.popleft()
        if task.sequel is not None:
            queue.appendleft(task.sequel)
        result = task.future.result()
        waiting -= len(result.batch)
        yield task.shard, result
