"""Work out what it means to use up a mixture of three or more blocks.

Blocks that bond to the same partners are *rivals*. A cage can have them in any proportion, so the
flask's proportion is a condition on what forms. The amounts of all other blocks follow from their
ports.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from cage_catalog.model.base import Base
from cage_catalog.model.mixture import Mixture
from cage_catalog.model.motif import Motif

#: The places in a formula of the motifs that are one substance, such as a ligand's two faces.
Block = tuple[int, ...]


class Amounts(NamedTuple):
    """The conditions that a set of cages must meet to use up a mixture.

    Attributes:
        blocks: The blocks that must each be in some cage.
        rivals: Each group of rival blocks.
        conditions: Each has a factor for every motif. Over the set, the sum of each motif's count
            times its factor must be 0.
    """

    blocks: tuple[Block, ...] = ()
    rivals: Sequence[Sequence[Block]] = ()
    conditions: tuple[tuple[float, ...], ...] = ()


def amounts_of(mixture: Mixture) -> Amounts:
    """Return a mixture's conditions. With fewer than three blocks, any one cage will do.

    Unless the mixture has a ratio, rivals bring equal numbers of ports. So do the parts of a
    mixture that cannot bond to each other.
    """
    motifs, blocks, ratio = mixture.base.motifs, _blocks(mixture.base), dict(mixture.ratio)
    if len(blocks) < 3:
        return Amounts()
    # Each party has a factor for its motifs that makes it count as much as the others of its group.
    groups = [
        [{i: 1 / amount_of(motifs[block[0]], ratio) for i in block} for block in rivals]
        for rivals in rival_blocks(mixture.base)
    ]
    groups.append([{i: motifs[i].degree for i in part} for part in _unbonded_parts(mixture.base)])
    conditions = (
        tuple(first.get(i, 0) - other.get(i, 0) for i in range(len(motifs)))
        for first, *others in groups
        for other in others
    )
    return Amounts(tuple(blocks), rival_blocks(mixture.base), tuple(conditions))


def amount_of(motif: Motif, ratio: Mapping[str, float]) -> float:
    """Return how much there is of a block, relative to its rivals."""
    return ratio.get(motif.name, 1 / motif.degree)


def rival_blocks(base: Base) -> list[list[Block]]:
    """Return each group of two or more blocks whose ports have the same colours."""
    groups: dict[frozenset[str], list[Block]] = {}
    blocks = _blocks(base)
    for block in blocks if len(blocks) > 2 else ():
        groups.setdefault(frozenset(base.motifs[block[0]].ports), []).append(block)
    return [group for group in groups.values() if group[1:]]


def _blocks(base: Base) -> list[Block]:
    """Group the motifs that are one molecule, or each other's mirror images."""
    blocks: dict[str, list[int]] = {}
    for index, motif in enumerate(base.motifs):
        key = motif.smiles or " " + min(motif.name, motif.mirror or motif.name)
        blocks.setdefault(key, []).append(index)
    return [tuple(block) for block in blocks.values()]


def _unbonded_parts(base: Base) -> list[list[int]]:
    """Split the motifs into the sets that no bond can join."""
    parts: list[set[str]] = []
    colours = [{port.lstrip("+-") for port in motif.ports} for motif in base.motifs]
    for own in colours:
        joined = own.union(*(part for part in parts if part & own))
        parts = [*(part for part in parts if not part & own), joined]
    return [[index for index, own in enumerate(colours) if own & part] for part in parts]
