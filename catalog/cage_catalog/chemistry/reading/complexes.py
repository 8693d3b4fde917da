"""Put a metal complex into one standard form, without the ligands that leave it."""

from collections.abc import Iterable, Iterator
from enum import IntEnum
from itertools import combinations, cycle

import networkx as nx
from rdkit import Chem

from cage_catalog.chemistry.data.metals import Metal, ion_data
from cage_catalog.chemistry.data.patterns import find, first_atoms, is_metal
from cage_catalog.chemistry.data.precursors import CAPS, in_role
from cage_catalog.chemistry.graph import (
    TETRAHEDRAL_TAGS,
    fragments,
    keep_hand,
    metal_atoms,
    neighbours,
    sanitise,
)
from cage_catalog.chemistry.metals.geometries import MetalChoice
from cage_catalog.chemistry.reading.ions import find_rings, shift_charge, take_apart
from cage_catalog.chemistry.reading.salts import is_spectator
from cage_catalog.chemistry.reading.stereo import kept_choice, read_arrangement

_NUMERALS = ("0", "I", "II", "III", "IV", "V", "VI", "VII", "VIII")
_PAIR_STATE = 2
_HIGH_STATE = 4
_FACE_SITES = 3


class Reduction(IntEnum):
    """How much is taken from a precursor. Each level includes those before it."""

    #: Nothing: a lone molecule keeps its charges and its ligands.
    NONE = 0
    #: Counter-ions, solvents and weak ligands. Acids and bases become neutral.
    PARENT = 1
    #: The halides of its metals, and the other single donors of a metal that is then still full.
    HALIDES = 2


class Complex:
    """A metal complex, redrawn.

    Attributes:
        molecule: It has a plain bond from each anionic donor, and a dative bond from any other.
        choice: How the free sites lie, if a tag on the metal said so.
        notes: What was assumed.
        warnings: What stereochemistry was lost.
    """

    def __init__(self, drawn: Chem.Mol, reduction: Reduction) -> None:
        self.molecule, contacts = take_apart(drawn)
        self.choice, self.notes, self.warnings = MetalChoice(), list[str](), list[str]()
        # The donors of each metal. The bonds to them are drawn last.
        self._donors = {metal.GetIdx(): set[int]() for metal in metal_atoms(self.molecule)}
        for donor, metal in contacts:
            self._donors[metal].add(donor)
        self._pieces = fragments(self.molecule)
        self._halides = {match[0] for match in in_role(self.molecule, "halide")}
        self._carbonyls = first_atoms(self.molecule, "[C-]#[O+]")
        self._rings = find_rings(self.molecule)
        self._attach_rings()
        if reduction:
            self._release_weak_ligands()
            self._attach_caps()
        self._settle_states(drawn, reduction)
        if reduction:
            self._place_halides(reduction)
            self._pair_ions()
        self._draw_bonds()
        self._keep_stereo(drawn)

    def _data(self, metal: int) -> Metal:
        atom = self.molecule.GetAtomWithIdx(metal)
        return ion_data(atom.GetSymbol(), atom.GetFormalCharge())

    def _room(self, metal: int) -> int:
        """Count the sites of a metal that its ligands leave free."""
        donors = self._donors[metal]
        faces = {atom for atom in donors if donors.intersection(neighbours(self.molecule, atom))}
        taken = len(donors - faces) + _FACE_SITES * round(len(faces) / 5.5)
        return self._data(metal).most_donors - taken

    def _is_bound(self, atoms: Iterable[int]) -> bool:
        return not set().union(*self._donors.values()).isdisjoint(atoms)

    def _attach_rings(self) -> None:
        """Bind each cyclopentadienide by its face. Loose ones go in pairs to a sandwich's metal."""
        loose = [ring for ring in self._rings if not self._is_bound(ring)]
        sandwiches = [metal for metal in self._donors if self._data(metal).sandwich]
        holders = sandwiches if 0 < 2 * len(sandwiches) <= len(loose) else list(self._donors)
        for ring, metal in zip(loose, cycle(holders)):
            self._donors[metal].update(ring)
        for ring in self._rings:
            for donors in self._donors.values():
                donors.update(ring if donors.intersection(ring) else ())

    def _release_weak_ligands(self) -> None:
        """Unbind solvents, oxoanions and the carbonyls beyond those that a metal keeps."""
        leaving = [
            piece
            for piece in self._pieces
            if self._is_bound(piece) and self._is_weak(piece) and not self._is_oxo(piece)
        ]
        self._release(set().union(*leaving))

    def _is_weak(self, piece: tuple[int, ...]) -> bool:
        fragment = self._pieces[piece]
        is_inorganic = not find(fragment, "[#6]") and not self._halides.intersection(piece)
        is_cap = any(find(fragment, cap.pattern) for cap in CAPS)
        return is_spectator(fragment) or (is_inorganic and not is_cap)

    def _is_oxo(self, piece: tuple[int, ...]) -> bool:
        """Return whether a piece is an oxide that bridges, or is on a metal that keeps one."""
        holders = [metal for metal, donors in self._donors.items() if piece[0] in donors]
        is_oxide = len(piece) == 1 and self.molecule.GetAtomWithIdx(*piece).GetFormalCharge() < -1
        return is_oxide and (len(holders) > 1 or self._data(*holders).oxo)

    def _release(self, atoms: set[int], note: str = "{} leaves the metal") -> None:
        """Take these atoms off their metals, and note it."""
        self._note(atoms, note)
        for donors in self._donors.values():
            donors -= atoms

    def _note(self, atoms: set[int], note: str) -> None:
        """Add a note on each ligand that has one of these atoms."""
        ligands = (ligand for piece, ligand in self._pieces.items() if atoms.intersection(piece))
        self.notes += map(note.format, sorted(map(Chem.MolToSmiles, ligands)))

    def _attach_caps(self) -> None:
        """Bind each loose piece that is a cap to the metal with the most room."""
        graph = nx.Graph((b.GetBeginAtomIdx(), b.GetEndAtomIdx()) for b in self.molecule.GetBonds())
        graph.add_nodes_from(range(self.molecule.GetNumAtoms()))
        graph.add_edges_from((d, metal) for metal, donors in self._donors.items() for d in donors)
        weak = [p for p in self._pieces if not self._donors.keys() & p and self._is_weak(p)]
        centres = [metal for metal in self._donors if self._room(metal) > 0]
        for atoms in sorted(nx.connected_components(graph), key=len, reverse=True):
            if centres and atoms.isdisjoint(centres) and not any(atoms & {*p} for p in weak):
                metal = max(centres, key=self._room)
                if donors := self._cap_donors(graph.subgraph(atoms), metal):
                    self._donors[metal] |= donors
                    self._note(donors, "{} caps the metal")
        for metal, donors in self._donors.items():
            most = self._data(metal).carbonyls or len(donors)
            self._release(set(sorted(donors & self._carbonyls)[most:]), "some {} leaves the metal")

    def _cap_donors(self, ligand: nx.Graph, metal: int) -> set[int]:
        """Return the atoms with which a ligand would cap one metal, or none if it would bridge."""
        symbol, rings = self.molecule.GetAtomWithIdx(metal).GetSymbol(), self.molecule.GetRingInfo()
        reach = {
            atom: cap.reach
            for cap in CAPS
            if not cap.metals
            for atom in first_atoms(self.molecule, cap.pattern) & set(ligand)
        }
        if not reach:
            faces = (cap.pattern for cap in CAPS if symbol in cap.metals)
            face = {atom for one in faces for atom in first_atoms(self.molecule, one) & set(ligand)}
            return face if len(face) == 6 else set()
        near = nx.empty_graph(reach)
        near.add_edges_from(
            (one, other)
            for one, other in combinations(reach, 2)
            if 2 < nx.shortest_path_length(ligand, one, other) <= max(reach[one], reach[other])
            and not (self._is_aromatic(one) and rings.AreAtomsInSameRingOfSize(one, other, 6))
        )
        first, *others = sorted(nx.connected_components(near), key=len, reverse=True)
        return set() if others and len(others[0]) == len(first) else set(first)

    def _is_aromatic(self, atom: int) -> bool:
        return self.molecule.GetAtomWithIdx(atom).GetIsAromatic()

    def _settle_states(self, drawn: Chem.Mol, reduction: Reduction) -> None:
        """Give a metal with no charge its usual oxidation state. Mend a charge counted twice."""
        self._share_charge()
        for metal, donors in self._donors.items():
            atom = self.molecule.GetAtomWithIdx(metal)
            state, states = atom.GetFormalCharge(), ion_data(atom.GetSymbol()).states
            written = drawn.GetAtomWithIdx(metal).GetFormalCharge()
            is_pair = not donors and len(self._donors) == 2 and not self._data(metal).main_group
            may_be_neutral = donors & self._carbonyls or (not reduction and 0 in states)
            if state == 0 and not may_be_neutral and not any(map(self._is_face, donors)):
                state = _PAIR_STATE if is_pair and self._can_pair(_PAIR_STATE) else states[0]
            elif state not in states and written in states and written:
                state = written
            if state != atom.GetFormalCharge():
                atom.SetFormalCharge(state)
                self.notes.append(f"taken to be {atom.GetSymbol()}({_NUMERALS[state]})")
            elif not 0 <= state <= max(*states, _HIGH_STATE):
                self.notes.append(f"the oxidation state of {atom.GetSymbol()}, {state}, is unusual")

    def _share_charge(self) -> None:
        """Give bare ions of one element equal charges, as a drawing of their salt may not have."""
        ions = list(metal_atoms(self.molecule))
        state, rest = divmod(sum(ion.GetFormalCharge() for ion in ions), len(ions))
        if (
            len({ion.GetSymbol() for ion in ions}) == 1
            and not rest
            and not any(self._donors.values())
        ):
            for ion in ions:
                ion.SetFormalCharge(state)

    def _is_face(self, donor: int) -> bool:
        return self._is_bound(neighbours(self.molecule, donor))

    def _can_pair(self, state: int) -> bool:
        ions = map(self.molecule.GetAtomWithIdx, self._donors)
        return all(state in ion_data(ion.GetSymbol()).states for ion in ions)

    def _place_halides(self, reduction: Reduction) -> None:
        """Give each metal as many halides as make it neutral and fit, or else take them all off."""
        before = {metal: donors & self._halides for metal, donors in self._donors.items()}
        if reduction == Reduction.HALIDES:
            kept = (halides for metal, halides in before.items() if self._is_inert(metal))
            self._release(self._halides.difference(*kept))
            self._release(set(self._crowding_donors()))
            return
        loose = sorted(self._halides.difference(*before.values()))
        for metal, donors in self._donors.items():
            donors -= self._halides
            pool = [*sorted(before[metal]), *loose]
            ligands = [piece for piece in self._pieces if donors.intersection(piece)]
            charge = self.molecule.GetAtomWithIdx(metal).GetFormalCharge()
            charge += sum(Chem.GetFormalCharge(self._pieces[piece]) for piece in ligands)
            bound = pool[: max(min(charge, max(self._room(metal), len(before[metal]))), 0)]
            donors.update(bound)
            self._note(set(bound), "{} stays on the metal")
            loose = [halide for halide in loose if halide not in bound]

    def _is_inert(self, metal: int) -> bool:
        """Return whether a metal is a main-group one beside a transition metal."""
        return self._data(metal).main_group and not all(
            self._data(other).main_group for other in self._donors
        )

    def _crowding_donors(self) -> Iterator[int]:
        """Yield the donors of each full metal that has single donors only."""
        for metal, donors in self._donors.items():
            if self._room(metal) <= 0 and all(len(donors & {*p}) < 2 for p in self._pieces):
                yield from donors

    def _pair_ions(self) -> None:
        """Bond two bare ions as a paddlewheel, unless they are those of a salt such as Ag₂SO₄."""
        if len(self._donors) != 2 or any(self._donors.values()):
            return
        one, other = self._donors
        is_salt = all(ion.GetFormalCharge() % 2 for ion in metal_atoms(self.molecule))
        if bond := self.molecule.GetBondBetweenAtoms(one, other):
            bond.SetBondType(Chem.BondType.SINGLE)
        elif not is_salt and not any(self._data(metal).main_group for metal in self._donors):
            self.molecule.AddBond(one, other, Chem.BondType.SINGLE)

    def _draw_bonds(self) -> None:
        molecule, atom = self.molecule, self.molecule.GetAtomWithIdx
        faces = {index for ring in self._rings for index in ring}
        ylides = first_atoms(molecule, "[#6-]~[+]")  # such as carbon monoxide, which is neutral
        for metal, donors in self._donors.items():
            for donor in sorted(donors):
                order = 0 if donor in faces | ylides else max(-atom(donor).GetFormalCharge(), 0)
                atom(donor).SetNumExplicitHs(atom(donor).GetTotalNumHs())
                atom(donor).SetNoImplicit(True)
                shift_charge(atom(metal), atom(donor), order)
                kind = Chem.BondType.values[order] if order else Chem.BondType.DATIVE
                molecule.AddBond(donor, metal, kind)
        # Which atom of a ring shows the charge must not depend on how it was drawn.
        for index in faces:
            atom(index).SetFormalCharge(0)
        molecule.UpdatePropertyCache(strict=False)
        ranks = list(Chem.CanonicalRankAtoms(molecule, includeChirality=False))
        for ring in self._rings:
            atom(min(ring, key=ranks.__getitem__)).SetFormalCharge(-1)
        for each in molecule.GetAtoms():
            each.SetNumRadicalElectrons(0)
        sanitise(molecule)

    def _keep_stereo(self, drawn: Chem.Mol) -> None:
        for before, atom in zip(drawn.GetAtoms(), self.molecule.GetAtoms(), strict=True):
            if is_metal(atom):
                atom.SetChiralTag(Chem.ChiralType.CHI_UNSPECIFIED)
                if arrangement := read_arrangement(before):
                    choice, warnings = kept_choice(atom, arrangement)
                    self.choice = self.choice or choice
                    self.warnings += warnings
            elif before.GetChiralTag() in TETRAHEDRAL_TAGS and not self._is_face(atom.GetIdx()):
                atom.SetChiralTag(before.GetChiralTag())
                keep_hand(atom, neighbours(drawn, atom.GetIdx()))
