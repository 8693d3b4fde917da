"""What a generator is asked to do, and what it hands back."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Final, Literal, get_args

from cage_catalog.errors import InputError
from cage_catalog.model.base import Base
from cage_catalog.model.motif import Motif
from cage_catalog.store.batch import Batch
from cage_ingest.problem.filters import Filter

Method = Literal["peel", "tree", "path", "cycle"]
METHODS: tuple[Method, ...] = get_args(Method)
#: In place of a method, for the cages that structure files have added. It searches nothing.
OBSERVED: Final = "observed"

DEFAULT_MAX_CAGES = 50_000_000
DEFAULT_MAX_MEMORY = 4_000_000_000
#: The simplest base. A generator runs on it to have its kernels compiled.
RING = Base("ring", (Motif("I", ("a", "-a")),))


@dataclass(frozen=True)
class Job:
    """One size of one base, with the filter and the method to use."""

    base: Base
    size: int
    filter: Filter = field(default_factory=Filter)
    method: Method | Literal["observed"] = "peel"
    metamotifs: bool = False
    almost_foldable: bool = True
    max_memory: int = DEFAULT_MAX_MEMORY

    def __post_init__(self) -> None:
        if self.method == "peel" and (self.metamotifs or not self.almost_foldable):
            flag = "--metamotifs" if self.metamotifs else "--no-almost-foldable"
            raise InputError(
                f"{flag} goes with --method tree, path or cycle; peel has no need of it"
            )
        if self.method != "peel" and self.filter.shapes:
            raise InputError(
                f"--shape searches no other shape, so leave out --method {self.method}"
            )

    @property
    def is_heuristic(self) -> bool:
        """Tell whether the method may miss cages."""
        return self.method in ("path", "cycle", OBSERVED)


@dataclass(frozen=True)
class Step:
    """Some new cages, and the state of the whole search once they are counted.

    A generator yields at least one step, and another every second or so, with cages or without.
    """

    #: Cages that pass the filter, `best` included, and have not come before.
    batch: Batch
    #: The distinct cages that have passed so far.
    cages: int
    #: From 0 to 1.
    progress: float
    #: What to say beside the progress bar.
    note: str = ""
    #: Given back to the generator, this makes it go on after this step. None starts it over.
    checkpoint: str | None = None
    #: On the last step of a search for the best: the sparsity in the last place, if it was filled.
    last_place: Fraction | None = None
    #: On the last step, if the search checked itself: the rooted cages that it found and expected.
    certificate: tuple[int, int] | None = None
    backbones: int | None = None
    folded_maps: int | None = None
