"""A mixture of building blocks, and how well a cage fits it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from cage_catalog.model.base import Base
from cage_catalog.model.cagemap import CageMap
from cage_catalog.model.geometry import Geometry, Pose
from cage_catalog.model.motif import Motif

#: Raise this when a change to the search alters fits, so that stored ones are not reused.
MODEL_VERSION = 1
#: What a cage earns for being one more molecule, in square degrees. Its bonds share it.
DEFAULT_CREDIT = 5800.0
#: A cage with more strain than this, in degrees, does not close comfortably.
LITTLE_STRAIN = 15.0

#: For each motif of a base, in its order, the rigid forms that it may take.
Forms = Sequence[Sequence[Geometry]]


class BlockKey(NamedTuple):
    """All that a molecule's rigid forms depend on.

    Attributes:
        smiles: The molecule, with each atom's number mapped.
        link: Its reactions, and anything else that shapes it, such as a metal's geometry.
        elements: The element of each atom, in order.
        rdkit: The version of RDKit that searched its conformers.
    """

    smiles: str
    link: str
    elements: str
    rdkit: str


@dataclass(frozen=True)
class Component:
    """What a mixture knows of one motif's geometry.

    Attributes:
        forms: The candidate geometries: one for a rigid block, several for conformers or for
            a block that may have either face outside.
        notes: What was assumed, as short phrases for the user.
        key: What a molecule's forms are stored under, or None if the mixture holds them itself.
    """

    forms: tuple[Geometry, ...]
    notes: tuple[str, ...] = ()
    key: BlockKey | None = None


@dataclass(frozen=True)
class Mixture:
    """A base whose motifs have geometries.

    Attributes:
        name: Its name, which is unique in a catalogue.
        base: The stored base's name and ports, with this mixture's own SMILES, groups, angles
            and spans.
        credit: The size credit in the score.
        scan: The name of the scan of which this mixture is one step, or None.
        angle: The scanned angle at this step, or None.
        covered: Which cages were fitted, in words, or None if that is not known.
        id: Its id in the table `mixtures`, or None if it is not stored.
        state: `"finished"`, or `"unfinished"` if only some of its candidates are fitted.
        command: The command that fits them, in which DB stands for the catalogue, or None.
        ranking: What its cages are ranked by: `"chance"`, or `"score"` if a credit was given.
        ratio: The amounts of blocks that compete for the same partners, such as
            `(("B", 1.0), ("C", 3.0))`, or nothing for the usual amounts.

    Example:
        >>> from cage_ingest import predict
        >>> (prediction,) = predict("cages.db", "XI", angle={"I": 90}, sizes="3-18", name="right")
        >>> prediction.mixture.name, prediction.mixture.notes["I"]
        ('right', ('angle 90°, span 10 Å (assumed)',))
    """

    name: str
    base: Base
    _components: tuple[Component, ...] = field(repr=False)
    credit: float = DEFAULT_CREDIT
    scan: str | None = None
    angle: float | None = None
    covered: str | None = None
    id: int | None = None
    state: str = "finished"
    command: str | None = None
    ranking: str = "chance"
    ratio: tuple[tuple[str, float], ...] = ()

    @property
    def notes(self) -> dict[str, tuple[str, ...]]:
        """Return what was assumed of each motif, by name."""
        return {motif.name: component.notes for motif, component in components_of(self)}


def components_of(mixture: Mixture) -> list[tuple[Motif, Component]]:
    """Return each motif with what is known of its geometry."""
    return list(zip(mixture.base.motifs, mixture._components, strict=True))


def forms_of(mixture: Mixture) -> Forms:
    """Return the candidate geometries of each motif. They may change, so they are not public."""
    return [component.forms for component in mixture._components]


@dataclass(frozen=True)
class Fit:
    """The least strained way that was found to build a cage from rigid blocks.

    Attributes:
        strain: About how far each bond must bend, in degrees.
        cavity: The diameter of the widest sphere at the centre, in Å.
        window: The diameter of the widest sphere that can leave through a face, in Å.
        poses: One for each motif of the cage, in the order of its map.
        twist: About how far each bond is turned from its best torsion, on the scale of strain.
        valid: False if the blocks collapse or overlap. Such a fit is never stored or ranked.
    """

    strain: float
    cavity: float
    window: float
    poses: tuple[Pose, ...]
    twist: float = 0.0
    valid: bool = True


def placed_blocks(cage: CageMap, forms: Forms, poses: Sequence[Pose]) -> list[Geometry]:
    """Return each block of a fitted cage in the cage's frame, with its ports in the map's order."""
    return [pose.place(forms[motif]) for motif, pose in zip(cage.motifs, poses, strict=True)]
