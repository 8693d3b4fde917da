"""Run Python work on every core. Kernels release the GIL and use threads, but RDKit does not."""

import os
import threading
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from cage_catalog.child import ChildProcess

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
    children: dict[int, ChildProcess] = {}

    def call(item: Item) -> Result:
        return children.setdefault(threading.get_ident(), ChildProcess()).call(function, item)

    executor = ThreadPoolExecutor(count, thread_name_prefix="cages")
    futures = [executor.submit(call, item) for item in items]
    try:
        yield from (future.result() for future in futures)
    finally:
        # After an error or Ctrl-C, do not wait for the work in hand. A child may be just starting.
        executor.shutdown(wait=False, cancel_futures=True)
        while wait([future for future in futures if future.running()], timeout=0.05).not_done:
            for child in list(children.values()):
                child.kill()
        for child in children.values():
            child.close()
