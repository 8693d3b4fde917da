"""Shorten the first prediction, by compiling its later kernels on a spare core."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from cage_catalog.jit import announcing_compilation
from cage_catalog.model.base import Base
from cage_catalog.model.cagemap import CageMap
from cage_catalog.model.geometry import regular_geometry
from cage_catalog.model.motif import Motif
from cage_catalog.processes import core_count
from cage_catalog.strain.fitter import Fitter, laid_out
from cage_ingest.kernels.describe import describe, pack

_SCRIPT = f"from {__name__} import compile_later_kernels; compile_later_kernels()"


def compile_later_kernels() -> None:
    """Describe and fit the smallest of cages, which leaves those kernels in the cache."""
    base = Base("ring", (Motif("I", ("+-a", "+-a")),))
    cage = CageMap(base, (0, 0), (3, 2, 1, 0))
    describe(base, cage.size, pack([cage]), 1)
    Fitter(base, [[regular_geometry(2, 0, 1)]]).fit(laid_out(cage), finish_invalid=True)


@contextmanager
def compiling_fit_meanwhile(workers: int | None) -> Iterator[None]:
    """If this block has to compile its own kernels, have another process compile the rest.

    Numba compiles on one thread at a time, but processes share its cache. If the other process
    fails, each is compiled here when it is first used.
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
