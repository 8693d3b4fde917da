"""The steps from a recipe to a molecule: place the blocks, join them, relax, and check."""

from collections import Counter
from typing import NamedTuple

from rdkit import Chem

from cage_catalog.chemistry.composition import total_composition
from cage_catalog.chemistry.notes import assumptions
from cage_catalog.errors import InputError
from cage_catalog.molecules import opening
from cage_catalog.molecules.checks import check_coordination, find_faults
from cage_catalog.molecules.forcefield import ForceField
from cage_catalog.molecules.join import join, port_links
from cage_catalog.molecules.rdkit_molecule import MOTIF, to_rdkit
from cage_catalog.molecules.recipe import Recipe
from cage_catalog.molecules.relax import relax
from cage_catalog.molecules.starts import starts
from cage_catalog.molecules.vectors import Floats


class Built(NamedTuple):
    """A cage's molecule.

    Attributes:
        molecule: The most open form of low energy that was found.
        closed_positions: The atoms in the least open one.
        port_atoms: For each port of the map, the atoms of its own block that have gained a bond.
        warnings: What is wrong with it, or may not be as its user meant.
        notes: What was assumed in reading its blocks.
    """

    molecule: Chem.Mol
    closed_positions: Floats
    port_atoms: list[set[int]]
    warnings: list[str]
    notes: list[str]


def assemble(recipe: Recipe, relaxed: bool) -> Built:
    """Build the molecule of a recipe. Its blocks stay rigid unless it is `relaxed`."""
    cage, blocks = recipe.cage, recipe.blocks
    port_links(cage, blocks)  # refuses blocks that do not react, before the search for shapes
    fields = (ForceField(join(cage, blocks, placed)) for placed in starts(cage, recipe.forms()))
    if relaxed:
        widest = narrowest = relax(fields)
        has_ring = len(cage.bonds) >= cage.size
        if has_ring and len(widest.points) <= opening.MOST_ATOMS:
            widest, narrowest = opening.open_and_closed(widest)
        field, points, faults, closed = widest.field, widest.points, widest.faults, narrowest.points
    else:
        field = next(fields)
        points = closed = field.structure.points
        faults = find_faults(field, points)
    molecule = to_rdkit(field.structure, points)
    _check_composition(recipe, molecule)
    for atom in molecule.GetAtoms():
        atom.SetProp("motif_name", cage.motif(atom.GetIntProp(MOTIF)).name)
    if recipe.title:
        molecule.SetProp("_Name", recipe.title)
    warnings, notes = list[str](), list[str]()
    for name, block in blocks.items():
        notes += (f"motif {name}: {note}" for note in assumptions(block))
        warnings += (f"motif {name}: {lost}" for lost in block.reactant.precursor.warnings)
        if block.isomers:
            warnings.append(
                f"the groups of motif {name} are not all alike, so this is one of several isomers. "
                "To choose, label its ports, as in L(-a:x,-a:y)"
            )
    warnings += [*check_coordination(field.structure), *faults]
    return Built(
        molecule, closed - closed.mean(axis=0), field.structure.port_atoms, warnings, notes
    )


def _check_composition(recipe: Recipe, molecule: Chem.Mol) -> None:
    """Refuse a molecule whose atoms or charge are not those of its blocks, less what leaves."""
    counts = Counter(recipe.cage.motif(index).name for index in range(recipe.cage.size))
    found = (
        Counter(atom.GetSymbol() for atom in molecule.GetAtoms()),
        Chem.GetFormalCharge(molecule),
    )
    if found != (wanted := total_composition(recipe.blocks, counts)):
        raise InputError(
            f"the molecule has the atoms {dict(found[0])} and charge {found[1]}, but its blocks "
            f"add up to {dict(wanted[0])} and {wanted[1]}. This is a fault of the program"
        )
