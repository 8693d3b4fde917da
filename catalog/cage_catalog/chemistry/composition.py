"""A cage's elements and charge, as the sum of its blocks less what leaves."""

from collections import Counter
from collections.abc import Mapping, Sequence

from rdkit import Chem

from cage_catalog.chemistry.blocks import Block
from cage_catalog.chemistry.preparation import prepare
from cage_catalog.model.motif import Motif


def cage_composition(motifs: Sequence[Motif], counts: Sequence[int]) -> tuple[Counter[str], int]:
    """Return the atoms of each element, and the charge, of a cage with so many of each motif."""
    named = {motif.name: count for motif, count in zip(motifs, counts, strict=True) if count}
    return total_composition(prepare(motifs), named)


def total_composition(
    blocks: Mapping[str, Block], counts: Mapping[str, int]
) -> tuple[Counter[str], int]:
    """Return the atoms of each element, and the charge, given the number of each block by name."""
    elements, charge = Counter[str](), 0
    for name, count in counts.items():
        molecule = blocks[name].molecule
        own = Counter(atom.GetSymbol() for atom in molecule.GetAtoms())
        charge += count * Chem.GetFormalCharge(molecule)
        for match, link, *_ in blocks[name].ports:
            # What an amine loses depends on its partner, so the row's first group counts for both.
            if link.first.kind == link.row.groups[0]:
                own.subtract(
                    molecule.GetAtomWithIdx(a).GetSymbol() for a in link.first.leavers(match)
                )
                charge -= count * len(link.first.anions(match))
                if link.second.kind != link.first.kind:
                    own.subtract(link.second.leaving_elements)
        elements.update({symbol: count * atoms for symbol, atoms in own.items()})
    return +elements, charge
