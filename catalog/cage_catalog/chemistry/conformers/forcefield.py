"""MMFF94s, with stand-ins and restraints for the atoms that it has no parameters for."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from rdkit import Chem, rdBase
from rdkit.Chem import rdForceFieldHelpers
from rdkit.ForceField import rdForceField

from cage_catalog.chemistry.conformers.restraints import TWIST, Restraint
from cage_catalog.chemistry.data.corrections import STAND_INS
from cage_catalog.chemistry.data.patterns import first_atoms, is_metal
from cage_catalog.chemistry.graph import neighbours
from cage_catalog.model.superpose import Floats

# A solvent screens charges. This keeps a hydrogen bond within a ring, but not a folded chain.
_DIELECTRIC = 2.0
_DISTANCE_DEPENDENT = 2
# Atoms this many bonds apart are distant. A hydrogen and any other atom attract with about this
# radius and depth in MMFF.
_FAR, _WELLS = 7, ((1.6, 0.015), (2.0, 0.065))
# The share of that attraction which a solvent cancels.
_CANCELLED = 0.5
_MAX_STEPS = 600
_ION = Chem.MolFromSmarts("[!+0;!#6;!$([+]~[-]);!$([-]~[+])]")


class ConformerField:
    """The energy of a molecule's conformers, in kcal/mol."""

    def __init__(self, molecule: Chem.Mol, restraints: Sequence[Restraint]) -> None:
        self.molecule, self.restraints = molecule, restraints
        #: The molecule that the field sees: the same atoms, with each metal a free lithium ion.
        self.stand_in = _stand_in(molecule)
        self.stand_in.AddConformer(Chem.Conformer(molecule.GetNumAtoms()))
        self._conformer = self.stand_in.GetConformer()
        # UFF looks at the coordinates to choose the axis of an atom with five bonds.
        self._conformer.SetPositions(np.random.default_rng(0).random((molecule.GetNumAtoms(), 3)))
        self._field = field = _field(self.stand_in)
        for atoms, value, force in restraints:
            if len(atoms) == 2:
                field.UFFAddDistanceConstraint(*atoms, False, value, value, force)
            elif len(atoms) == 3:
                # An angle has no gradient at 180°, so that one is given some play.
                field.UFFAddAngleConstraint(*atoms, False, min(value, 179), value, force)
            else:
                a, b, c, d = atoms
                field.UFFAddTorsionConstraint(a, b, c, d, False, value - 1, value + 1, force)
        field.Initialize()
        self._far = np.nonzero(np.triu(Chem.GetDistanceMatrix(molecule) >= _FAR))
        wells = np.array([_WELLS[atom.GetAtomicNum() > 1] for atom in molecule.GetAtoms()])
        self._contact = wells[self._far[0], 0] + wells[self._far[1], 0]
        self._depth = np.sqrt(wells[self._far[0], 1] * wells[self._far[1], 1])

    def holding(self, atoms: tuple[int, ...], angle: float) -> "ConformerField":
        """Return the same field, with one torsion held at an angle in degrees."""
        return ConformerField(self.molecule, [*self.restraints, Restraint(atoms, angle, TWIST)])

    def energy(self, positions: Floats) -> float:
        """Return the energy of these coordinates in solution."""
        return float(self._field.CalcEnergy(positions.ravel().tolist())) + self._stacking(positions)

    def minimise(self, positions: Floats, steps: int = _MAX_STEPS) -> tuple[float, Floats]:
        """Return the energy and the coordinates of the minimum that lies downhill."""
        self._conformer.SetPositions(positions)
        self._field.Initialize()
        self._field.Minimize(maxIts=steps)
        found = self._conformer.GetPositions()
        return self.energy(found), found

    def _stacking(self, positions: Floats) -> float:
        """Return as much of the attraction between distant atoms as a solvent cancels.

        Without this, a block with long arms would seem to want them stacked, as in a vacuum.
        """
        gaps = np.linalg.norm(positions[self._far[0]] - positions[self._far[1]], axis=1)
        closeness = np.minimum(self._contact / gaps, 1) ** 6
        # Not BLAS, whose sums depend on its number of threads.
        return _CANCELLED * float((self._depth * (2 * closeness - closeness**2)).sum())


def has_mmff_parameters(molecule: Chem.Mol) -> bool:
    """Return whether a molecule's field will be MMFF94s. Otherwise it is UFF."""
    with rdBase.BlockLogs():
        return rdForceFieldHelpers.MMFFHasAllMoleculeParams(_stand_in(molecule))


def _field(molecule: Chem.Mol) -> rdForceField.ForceField:
    # Typing changes which rings count as aromatic, so it gets a copy.
    properties = rdForceFieldHelpers.MMFFGetMoleculeProperties(Chem.Mol(molecule), "MMFF94s")
    make = partial(rdForceFieldHelpers.UFFGetMoleculeForceField, molecule)
    if properties is not None:
        properties.SetMMFFDielectricModel(_DISTANCE_DEPENDENT)
        properties.SetMMFFDielectricConstant(_DIELECTRIC)
        # Counter-ions and metals cancel the charges of ions, which would otherwise rule the shape.
        properties.SetMMFFEleTerm(not molecule.HasSubstructMatch(_ION))
        make = partial(rdForceFieldHelpers.MMFFGetMoleculeForceField, molecule, properties)
    field: rdForceField.ForceField = make(ignoreInterfragInteractions=False)
    return field


def _stand_in(molecule: Chem.Mol) -> Chem.Mol:
    copy = Chem.RWMol(molecule)
    for atom in molecule.GetAtoms():
        index, twin = atom.GetIdx(), copy.GetAtomWithIdx(atom.GetIdx())
        twin.SetNoImplicit(True)
        if is_metal(atom):
            for bond in atom.GetBonds():
                donor = copy.GetAtomWithIdx(bond.GetOtherAtomIdx(index))
                if bond.GetBondType() != Chem.BondType.DATIVE and not is_metal(donor):
                    donor.SetFormalCharge(donor.GetFormalCharge() - int(bond.GetBondTypeAsDouble()))
                copy.RemoveBond(index, donor.GetIdx())
                if donor.GetChiralTag() and not is_metal(donor):
                    # Its lone pair, which counts as its last neighbour, takes the metal's place.
                    before = neighbours(molecule, donor.GetIdx())
                    if (len(before) - before.index(index)) % 2 == 0:
                        donor.InvertChirality()
    for row in STAND_INS:
        for index in first_atoms(copy, row.pattern):
            twin = copy.GetAtomWithIdx(index)
            twin.SetAtomicNum(Chem.GetPeriodicTable().GetAtomicNumber(row.replacement))
            twin.SetFormalCharge(twin.GetFormalCharge() + row.charge)
    for atom in filter(is_metal, copy.GetAtoms()):
        atom.SetAtomicNum(3)
        atom.SetFormalCharge(1)
    Chem.SanitizeMol(copy, catchErrors=True)
    return copy.GetMol()
