"""The steps from a recipe to a molecule: place the blocks, join them, relax, and check."""

from typing import Any

from cage_catalog.molecules.checks import check_coordination, find_faults
from cage_catalog.molecules.forcefield import ForceField
from cage_catalog.molecules.join import join, port_reactions
from cage_catalog.molecules.rdkit_molecule import to_rdkit
from cage_catalog.molecules.recipe import Recipe
from cage_catalog.molecules.relax import relax
from cage_catalog.molecules.starts import starts


def assemble(recipe: Recipe, relaxed: bool) -> tuple[Any, list[str]]:
    """Return the RDKit molecule, and a message for each thing that its user should know."""
    cage, blocks = recipe.cage, recipe.blocks
    port_reactions(cage, blocks)  # refuses blocks that do not react, before the search for shapes
    fields = (ForceField(join(cage, blocks, placed)) for placed in starts(cage, recipe.forms()))
    if relaxed:
        field, points, faults, _ = relax(fields)
    else:
        field = next(fields)
        points = field.structure.points
        faults = find_faults(field, points)
    molecule = to_rdkit(field.structure, points)
    for atom in molecule.GetAtoms():
        atom.SetProp("motif_name", cage.motif(atom.GetIntProp("motif")).name)
    if recipe.title:
        molecule.SetProp("_Name", recipe.title)
    isomers = [
        f"the groups of motif {name} are not all alike, so this is one of several isomers. "
        "To choose, label its ports, as in L(-a:x,-a:y)"
        for name, block in blocks.items()
        if block.isomers
    ]
    return molecule, [*isomers, *check_coordination(field.structure), *faults]
