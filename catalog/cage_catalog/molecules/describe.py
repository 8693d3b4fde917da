"""Build a cage's molecule, and measure what a chemist would."""

from collections.abc import Mapping
from dataclasses import replace

from rdkit import Chem

from cage_catalog.atoms.conversion import from_rdkit, pack
from cage_catalog.atoms.describe import describe
from cage_catalog.atoms.record import Molecule
from cage_catalog.atoms.symmetry import molecular_symmetry
from cage_catalog.cage import Cage
from cage_catalog.errors import InputError, LimitError
from cage_catalog.model.mixture import Mixture
from cage_catalog.model.shape import shape_of
from cage_catalog.molecules.assemble import assemble
from cage_catalog.molecules.build import MAX_ATOMS
from cage_catalog.molecules.recipe import Groups, Recipe, read_recipe


def describe_cage(
    cage: Cage,
    mixture: Mixture | None,
    most_atoms: int = MAX_ATOMS,
    *,
    smiles: Mapping[str, str] | None = None,
    groups: Groups | None = None,
    metal: str | Mapping[str, str] | None = None,
    relax: bool = True,
) -> Molecule:
    """Build a cage as `build_molecule` does with these arguments, and measure it.

    This opens no catalogue and issues no warnings. If the molecule cannot be built, or its blocks
    have more than `most_atoms` atoms, the result has only the `problem`.
    """
    try:
        recipe = read_recipe(cage, most_atoms, mixture, smiles or {}, groups or {}, metal or {})
        return build_and_describe(recipe, relax)
    except (InputError, LimitError) as error:
        return Molecule(None, problem=str(error))


def build_and_describe(recipe: Recipe, relaxed: bool) -> Molecule:
    """Build and measure the molecule of a recipe, with the blocks left rigid unless `relaxed`."""
    built = assemble(recipe, relaxed)
    Chem.Kekulize(built.molecule, clearAromaticFlags=True)
    atoms = from_rdkit(built.molecule)
    symmetry = molecular_symmetry(atoms, shape_of(recipe.cage), built.port_atoms)
    closed = replace(atoms, positions=built.closed_positions)
    record = describe(atoms, symmetry, closed=closed, warnings=built.warnings)
    return Molecule(record, pack(atoms), notes=tuple(built.notes))
