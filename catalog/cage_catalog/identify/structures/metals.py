"""What a structure shows of its metals: weak ligands, geometries, and so likely charges."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
from rdkit import Chem

from cage_catalog.atoms.atoms import Atoms
from cage_catalog.atoms.colours import fingerprint, skeleton_colours
from cage_catalog.atoms.conversion import from_rdkit
from cage_catalog.atoms.elements import CARBON, OXYGEN, SYMBOLS
from cage_catalog.atoms.rings import connected_pieces
from cage_catalog.chemistry.data.metals import ion_data
from cage_catalog.chemistry.data.patterns import METALS
from cage_catalog.chemistry.data.precursors import SPECTATORS

#: In Å: a lone oxygen this near its metal is an oxo group, and not water.
_OXO = 1.83
#: The cosine below which two donors lie across their metal.
_TRANS = math.cos(math.radians(150))


def without_weak_ligands(atoms: Atoms) -> tuple[Atoms, list[Atoms]]:
    """Take off the solvent and the counter-ions that sit on one metal, and return them apart."""
    if not atoms.metals:
        return atoms, []
    organic = filter(atoms.metals.isdisjoint, atoms.bonds)
    weak = [piece for piece in connected_pieces(len(atoms), organic) if _is_weak(atoms, piece)]
    gone = {atom for piece in weak for atom in piece}
    kept = atoms.subset(atom for atom in range(len(atoms)) if atom not in gone) if gone else atoms
    return kept, [atoms.subset(piece) for piece in weak]


def _is_weak(atoms: Atoms, piece: list[int]) -> bool:
    bonds = [(a, metal) for a in piece for metal in atoms.metals.intersection(atoms.skeleton[a])]
    if piece[0] in atoms.metals or len({metal for _, metal in bonds}) != 1:
        return False
    (donor, metal), ligand = bonds[0], atoms.subset(piece)
    if atoms.elements[donor] == CARBON:
        return False
    if len(bonds) == 1 and not atoms.metals.isdisjoint(atoms.skeleton[metal]):
        return True  # on the axis of a paddlewheel
    if len(bonds) == 1 and atoms.elements[donor] == OXYGEN:
        return len(piece) > 1 or math.dist(*atoms.positions[[donor, metal]]) > _OXO
    is_inorganic = CARBON not in ligand.elements and len(ligand.heavy) > 3
    return is_inorganic or _skeleton(ligand) in _spectators()


def _skeleton(atoms: Atoms) -> int:
    return fingerprint(skeleton_colours(atoms.subset(atoms.heavy)))


@cache
def _spectators() -> set[int]:
    molecules = list(map(Chem.MolFromSmiles, SPECTATORS))
    for molecule in molecules:
        molecule.AddConformer(Chem.Conformer(molecule.GetNumAtoms()))
    return {_skeleton(from_rdkit(molecule)) for molecule in molecules}


def geometry(atoms: Atoms, metal: int) -> str:
    """Name the geometry of a metal with two, three, four or six donors, as `--metal` does."""
    directions = atoms.directions(metal, atoms.skeleton[metal])
    across = int(np.sum(directions @ directions.T < _TRANS)) // 2
    if len(directions) == 4:
        return "square_planar" if across else "tetrahedral"
    return {2: "linear" * across, 3: "trigonal", 6: "octahedral"}.get(len(directions), "")


def with_oxidation_states(atoms: Atoms) -> tuple[Atoms, list[str]]:
    """Give each metal with no charge the commonest that suits its geometry, and list those."""
    charges = {m: _state(atoms, m) for m in atoms.metals if not atoms.charges.get(m)}
    assumed = {f"{SYMBOLS[atoms.elements[metal]]}{state:+}" for metal, state in charges.items()}
    return replace(atoms, charges={**atoms.charges, **charges}), sorted(assumed)


def _state(atoms: Atoms, metal: int) -> int:
    element = int(atoms.elements[metal])
    if element not in METALS:
        return 1 if Chem.GetPeriodicTable().GetNOuterElecs(element) == 1 else 2
    symbol, seen = SYMBOLS[element], geometry(atoms, metal)
    is_paired = not atoms.metals.isdisjoint(atoms.skeleton[metal])

    def suits(state: int) -> bool:
        ion = ion_data(symbol, state)
        return ion.paddlewheel if is_paired else seen in (ion.single, ion.bidentate)

    states = list(filter(suits, ion_data(symbol).states)) or ion_data(symbol).states
    # Three anionic chelates favour the state that balances them, as they make iron Fe(III).
    anions = sum(atoms.charges.get(donor, 0) < 0 for donor in atoms.skeleton[metal])
    return 3 if anions >= 3 and seen == "octahedral" and states[0] < 3 in states else states[0]
