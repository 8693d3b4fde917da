"""Run Python work on every core. Kernels release the GIL and use threads, but RDKit does not."""

import os
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import TypeVar

from cage_catalog.child import ChildProcesses

Item = TypeVar("Item")
Result = TypeVar("Result")


def core_count() -> int:
    """Count the cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_processes(
    function: Callable[[Item], Result], items: Sequence[Item], workers: int | None = None
) -> Generator[Result, None, None]:
    """Yield the result for each item, in order. The function and the items must be picklable.

    With one worker or one item, no process is started.
    """
    count = min(workers or core_count(), len(items))
    if count < 2:
        yield from map(function, items)
        return
    children, executor = ChildProcesses(), ThreadPoolExecutor(count, thread_name_prefix="cages")
    try:
        yield from executor.map(partial(children.call, function), items)
    finally:
        children.kill()  # after an error or Ctrl-C, do not wait for the work in hand
        executor.shutdown(cancel_futures=True)
        children.close()
