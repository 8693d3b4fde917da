"""What a selection asks for, once its option values are read and checked."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from cage_catalog.model.mixture import Mixture
from cage_catalog.model.rings import RingPattern


@dataclass(frozen=True, kw_only=True)
class Criteria:
    """The filters, order and limit of a selection. An empty value asks for nothing."""

    bases: tuple[str, ...] = ()
    sizes: tuple[int, ...] = ()
    formula: Mapping[str, int] = field(default_factory=dict)
    #: Every face size that occurs, with its count, or None for any count.
    faces: Mapping[int, int | None] = field(default_factory=dict)
    #: Inclusive bounds, by column of `profiles` or of `fits`.
    lowest: Mapping[str, Fraction | float] = field(default_factory=dict)
    highest: Mapping[str, Fraction | float] = field(default_factory=dict)
    chiral: bool | None = None
    point_groups: tuple[str, ...] = ()
    #: Common names as typed, in which * stands for any text.
    names: tuple[str, ...] = ()
    #: The numbers of NMR environments allowed for a motif. The key None is for every other motif.
    environments: Mapping[str | None, range] = field(default_factory=dict)
    rings: tuple[RingPattern, ...] = ()
    #: The mixture that the cages must fit.
    mixture: Mixture | None = None
    #: SQL for the chance of a row of `fits`, which an older file does not store.
    chance: str = "fits.chance"
    #: If only observed cages are wanted, SQL for their ids.
    observed: str = ""
    mirror_once: bool = False
    pareto: bool = False
    #: Columns, each with whether it descends.
    order: tuple[tuple[str, bool], ...] = ()
    limit: int | None = None
