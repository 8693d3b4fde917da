"""Run Python work on every core. Kernels release the GIL and use threads, but RDKit does not."""

import multiprocessing
import os
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import TypeVar

from cage_catalog.errors import LimitError

Item = TypeVar("Item")
Result = TypeVar("Result")


def core_count() -> int:
    """Count the cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_processes(
    function: Callable[[Item], Result], items: Sequence[Item], workers: int | None = None
) -> Generator[Result, None, None]:
    """Yield the result for each item, in order. The function and the items must be picklable.

    Each process imports the main module again, so this is for commands, and not for functions
    that a user's script may call. With one worker or one item, no process is started.
    """
    count = min(workers or core_count(), len(items))
    if count < 2:
        yield from map(function, items)
        return
    others = set(multiprocessing.active_children())
    with ProcessPoolExecutor(count, multiprocessing.get_context("spawn")) as executor:
        futures = [executor.submit(function, item) for item in items][::-1]
        try:
            while futures:
                yield futures.pop().result()
        except BrokenProcessPool:
            raise LimitError("a worker process died, perhaps for lack of memory") from None
        finally:  # after an error or Ctrl-C, do not wait for the work in hand
            for process in set(multiprocessing.active_children()) - others:
                process.terminate()
