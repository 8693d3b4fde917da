"""Shorten the first prediction, by compiling the fit on a spare core."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from cage_catalog.jit import announcing_compilation
from cage_catalog.processes import core_count

_SCRIPT = "from cage_catalog.strain.fitter import compile_kernels; compile_kernels()"


@contextmanager
def compiling_fit_meanwhile(workers: int | None) -> Iterator[None]:
    """If this block has to compile its own kernels, have another process compile the fit's.

    Numba compiles on one thread at a time, but processes share its cache. If the other process
    fails, the fit is compiled here when it is first used.
    """
    children: list[subprocess.Popen[bytes]] = []

    def start() -> None:
        if sys.executable and (workers or core_count()) > 1:
            with suppress(OSError):
                command, null = [sys.executable, "-P", "-c", _SCRIPT], subprocess.DEVNULL
                children.append(subprocess.Popen(command, stdin=null, stdout=null, stderr=null))

    try:
        with announcing_compilation(start):
            yield
        for child in children:
            child.wait()
    finally:
        for child in children:
            child.kill()
            child.wait()
