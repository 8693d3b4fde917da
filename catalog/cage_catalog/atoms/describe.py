"""Measure a molecule, and fill in its record."""

from collections.abc import Iterable

from cage_catalog.atoms import pores
from cage_catalog.atoms.atoms import Atoms
from cage_catalog.atoms.elements import PERIODIC_TABLE
from cage_catalog.atoms.ions import hill_formula, monoisotopic_mass
from cage_catalog.atoms.record import MoleculeRecord
from cage_catalog.atoms.symmetry import MolecularSymmetry


def describe(
    atoms: Atoms,
    symmetry: MolecularSymmetry | None,
    *,
    closed: Atoms | None = None,
    warnings: Iterable[str] = (),
) -> MoleculeRecord:
    """Return the record of a molecule.

    Args:
        atoms: The molecule in its open form.
        symmetry: What `molecular_symmetry` gives for it, or None if it has no map.
        closed: Its least open form, if it has another.
        warnings: What is wrong with its atoms, or was assumed of them.
    """
    point_group, chiral, environments = symmetry or (None, None, None)
    labelling = sum(
        PERIODIC_TABLE.GetMassForIsotope(element, number)
        - PERIODIC_TABLE.GetMostCommonIsotopeMass(element)
        for atom, number in atoms.isotopes.items()
        for element in [int(atoms.elements[atom])]
    )
    return MoleculeRecord(
        formula=hill_formula(atoms.composition),
        charge=atoms.charge,
        mass=round(monoisotopic_mass(atoms.composition) + labelling, 4),
        point_group=point_group,
        chiral=chiral,
        environments=environments,
        cavity=round(pores.cavity(atoms), 2),
        cavity_closed=round(pores.cavity(closed or atoms), 2),
        window=round(pores.window(atoms), 2),
        volume=round(pores.volume(atoms), 1),
        diameter=round(pores.diameter(atoms), 2),
        warnings=tuple(warnings),
    )
