"""Turn a cage into a molecule."""

import warnings
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from cage_catalog.cage import Cage
from cage_catalog.errors import CageWarning
from cage_catalog.model.cagemap import CageMap
from cage_catalog.model.mixture import Mixture
from cage_catalog.text.mixtures import unfinished_notice

if TYPE_CHECKING:
    from rdkit.Chem import Mol

MAX_ATOMS = 50_000


def build_molecule(
    cage: Cage | CageMap,
    *,
    smiles: Mapping[str, str] | None = None,
    groups: Mapping[str, str | Sequence[str]] | None = None,
    relax: bool = True,
    mixture: Mixture | None = None,
    metal: str | Mapping[str, str] | None = None,
) -> "Mol":
    """Put a molecule on each motif of a cage, join them, and relax and check the result.

    Whatever is still wrong with the geometry is named in a `CageWarning`. Even without one, the
    geometry is a starting point for optimisation. The same input gives the same molecule.

    Args:
        cage: The cage, such as one from `Catalogue.select`, or its `CageMap`.
        smiles: Molecules by motif name, in place of the base's or the mixture's, such as
            `{"I": "NCCCN"}`. Each is a SMILES or the name of a molecule's file.
        groups: Reacting groups by motif name: one for all its ports, or one for each, such as
            `{"I": "amine"}`. Where there are none they are inferred.
        relax: `False` leaves the blocks rigid, with the gaps between them.
        mixture: A mixture of the cage's base, such as `Prediction.mixture`. It supplies the SMILES,
            and the conformers and poses of the cage's fit.
        metal: The geometry of every metal, such as `"lambda"` or `"tetrahedral"`, or of some by
            motif name, such as `{"X": "square_planar"}`.

    Returns:
        An RDKit molecule with its hydrogens and one conformer. Each atom's integer property
        `motif` is its place in the cage's map.

    Raises:
        InputError: A motif has no valid SMILES, or the blocks cannot make this cage.
        LimitError: The cage has more than 3,000 bonds, or its blocks more than 50,000 atoms.

    Example:
        >>> from cage_catalog import Catalogue, build_molecule
        >>> with Catalogue("cages.db") as catalogue:
        ...     (cage,) = catalogue.select(base="YI", name="Tri4Di6")
        >>> blocks = {"Y": "O=Cc1cc(C=O)cc(C=O)c1", "I": "N[C@@H]1CCCC[C@H]1N"}
        >>> build_molecule(cage, smiles=blocks).GetNumAtoms()
        168
    """
    from cage_catalog.molecules.assemble import assemble
    from cage_catalog.molecules.recipe import read_recipe

    recipe = read_recipe(cage, MAX_ATOMS, mixture, smiles or {}, groups or {}, metal or {})
    built = assemble(recipe, relax)
    unfinished = unfinished_notice(mixture) if mixture else None
    for fault in filter(None, [unfinished, *built.warnings]):
        warnings.warn(fault, CageWarning, stacklevel=2)
    return built.molecule
