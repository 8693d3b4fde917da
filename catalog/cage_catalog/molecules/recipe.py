"""Settle which molecule each motif of a cage is, from the base, a mixture and any flags."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from cage_catalog.cage import Cage
from cage_catalog.chemistry.blocks import Block
from cage_catalog.chemistry.options import metals_by_motif, overruled
from cage_catalog.chemistry.preparation import prepare
from cage_catalog.errors import InputError, LimitError
from cage_catalog.model.base import same_cages
from cage_catalog.model.cagemap import CageMap
from cage_catalog.model.geometry import regular_geometry
from cage_catalog.model.mixture import Forms, Mixture, forms_of

MAX_BONDS = 3000

Groups = Mapping[str, str | Sequence[str]]


@dataclass(frozen=True)
class Recipe:
    """A cage with its blocks.

    Attributes:
        cage: The cage's map.
        title: Its signature, if it has one.
        blocks: The block of each motif that the cage uses, by name.
        mixture: The mixture whose conformers are those of these blocks, if there is one.
    """

    cage: CageMap
    title: str
    blocks: Mapping[str, Block]
    mixture: Mixture | None

    @property
    def atoms(self) -> int:
        """Count the atoms of all the blocks, before any leave."""
        sizes = {name: int(block.molecule.GetNumAtoms()) for name, block in self.blocks.items()}
        return sum(sizes[self.cage.motif(index).name] for index in range(self.cage.size))

    def forms(self) -> Forms:
        """Return the conformers of each motif of the base: the mixture's, or a new search's."""
        if self.mixture:
            return forms_of(self.mixture)
        # Any shape will do for a motif that the cage does not use.
        return [
            self.blocks[motif.name].forms
            if motif.name in self.blocks
            else [regular_geometry(motif.degree, 0, 1)]
            for motif in self.cage.base.motifs
        ]


def read_recipe(
    cage: Cage | CageMap,
    most_atoms: int,
    mixture: Mixture | None,
    smiles: Mapping[str, str],
    groups: Groups,
    metal: str | Mapping[str, str],
) -> Recipe:
    """Read the blocks of a cage. This is quick, as it makes no conformers."""
    cage_map, title = (cage.map, cage.signature) if isinstance(cage, Cage) else (cage, "")
    if (bonds := len(cage_map.bonds)) > MAX_BONDS:
        raise LimitError(f"the cage has {bonds:,} bonds; the limit for a molecule is {MAX_BONDS:,}")
    if mixture and not same_cages(mixture.base, cage_map.base):
        raise InputError(
            f"mixture {mixture.name} is of base {mixture.base.name}, "
            f"but this is a cage of {cage_map.base.name}"
        )
    base = mixture.base if mixture else cage_map.base
    metals, used = metals_by_motif(base, metal), sorted(set(cage_map.motifs))
    every_motif = overruled(base, smiles, groups)
    motifs = [every_motif[index] for index in used]
    if missing := [motif.name for motif in motifs if not motif.smiles]:
        flags = " ".join(f"--smiles {name}=SMILES" for name in missing)
        holder = f"mixture {mixture.name}" if mixture else f"base {base.name}"
        raise InputError(
            f"{holder} has no SMILES for {', '.join(missing)}: give {flags}"
            + ("" if mixture else ", name a --mixture, or ingest a base file that has `smiles`")
        )
    # A mixture's blocks are prepared together, with those that this cage does not use.
    is_changed = not mixture or smiles or groups or metals
    prepared = prepare(motifs if is_changed else every_motif, metal=metals)
    blocks = {motif.name: prepared[motif.name] for motif in motifs}
    # Its conformers are of no use if it was given angles, or its SMILES is now read otherwise.
    fits = mixture and all(
        blocks[base.motifs[index].name].can_take(forms_of(mixture)[index][0]) for index in used
    )
    recipe = Recipe(cage_map, title, blocks, mixture if fits and not is_changed else None)
    if recipe.atoms > most_atoms:
        raise LimitError(
            f"the blocks have {recipe.atoms:,} atoms in all; the limit is {most_atoms:,}"
        )
    return recipe
