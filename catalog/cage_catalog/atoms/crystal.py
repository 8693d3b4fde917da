"""Turn what a file lists into whole molecules: apply the symmetry, and join across the faces."""

from dataclasses import dataclass, replace

import gemmi
import numpy as np

from cage_catalog.atoms.atoms import DATIVE, Atoms, Bond, Floats, Ints
from cage_catalog.atoms.colours import scrambled
from cage_catalog.atoms.contacts import Contacts, bond_reach, find_bonds, find_contacts
from cage_catalog.atoms.disorder import RIVAL_REACH, major_atoms, overlapping
from cage_catalog.atoms.elements import HYDROGEN, IS_METAL
from cage_catalog.atoms.files.listing import Listing
from cage_catalog.atoms.rings import macrocycles_of
from cage_catalog.errors import LimitError

MAX_OPERATIONS = 1536
#: The listed atoms times the operations, and what is left of them without the duplicates.
MAX_COPIES, MAX_CELL_ATOMS = 2_000_000, 300_000

#: In Å: copies of a site that are this near are one atom, on a special position.
_SAME_PLACE = 0.3
#: In Å: a cell that is thinner holds no molecule, and is a placeholder.
_THINNEST = 2.0
#: The share of full, heavy atoms that may collide with other copies before the cell is doubted.
_MOST_COLLISIONS = 0.02
#: In Å: metals this near are bonded if three ligands bridge them, as in a paddlewheel.
_BRIDGED_METALS = 3.3


@dataclass(frozen=True)
class Crystal:
    """The contents of one cell, or of a file without one.

    Attributes:
        molecules: Each whole molecule or ion. A bond's order is 1 unless the file gave another.
        networks: One cell's worth of each piece that goes on without end.
        cell: The cell's vectors as rows, or None.
        notes: What was dropped or ignored.
    """

    molecules: list[Atoms]
    networks: list[Atoms]
    cell: Floats | None
    notes: tuple[str, ...] = ()


def assemble(listing: Listing) -> Crystal:
    """Find the molecules of a listing."""
    cell, alone = listing.cell, replace(listing, cell=None, operations=())
    if cell is not None and (
        abs(np.linalg.det(cell)) < len(listing.sites)
        or np.linalg.norm(np.linalg.inv(cell), axis=0).max() > 1 / _THINNEST
    ):
        return assemble(alone)
    sources, copies, points = _fill_cell(listing)
    elements = np.array([site.element for site in listing.sites])[sources]
    contacts = find_contacts(points, cell, max(bond_reach(elements), RIVAL_REACH))
    full = np.array([s.occupancy > 0.99 and s.element != HYDROGEN for s in listing.sites])[sources]
    one, other = contacts.one, contacts.other
    from_afar = (copies[one] != copies[other]) & full[one] & full[other]
    if (overlapping(elements, contacts) & from_afar).sum() > _MOST_COLLISIONS * full.sum():
        # Programs that move or trim a molecule often keep the cell that it came from.
        uncopied = assemble(alone)
        if any(map(macrocycles_of, uncopied.molecules)):
            return replace(uncopied, notes=("the cell was ignored, as its copies collide",))
    kept = major_atoms(listing.sites, sources, copies % MAX_OPERATIONS, contacts)
    if listing.bonds:
        kept[:] = True
    bonds = find_bonds(elements, contacts.where(kept[one] & kept[other]))
    whole = Atoms(elements, points)
    if listing.bonds:
        whole, bonds = _as_drawn(listing, sources, whole, bonds)
    crystal = _separate(whole, np.flatnonzero(kept & (elements != HYDROGEN)), bonds, cell)
    notes = ["only the major part of any disorder was kept"] * (not kept.all())
    if (full & ~kept).any() and not any(site.group for site in listing.sites):
        notes = ["atoms overlap, with no occupancies to choose by: the first listed were kept"]
    return replace(crystal, notes=tuple(notes))


def _fill_cell(listing: Listing) -> tuple[Ints, Ints, Floats]:
    """Return for each atom of the cell its site, a number for its copy, and its position.

    Atoms are of one copy if the same operation and the same lattice translation made them.
    """
    # Some programs write an occupancy of zero for every atom.
    has_occupancies = any(site.occupancy > 0 for site in listing.sites)
    sites = np.flatnonzero(
        [s.element and (s.occupancy > 0 or not has_occupancies) for s in listing.sites]
    )
    points, cell = np.array([site.position for site in listing.sites])[sites], listing.cell
    if cell is None:
        return sites, np.zeros_like(sites), points
    operations = listing.operations or [gemmi.Op("x,y,z")]
    if len(operations) > MAX_OPERATIONS or len(operations) * len(sites) > MAX_COPIES:
        raise LimitError(
            f"{len(operations):,} symmetry operations on {len(sites):,} atoms pass the limits, "
            f"{MAX_OPERATIONS:,} operations and {MAX_COPIES:,} copies of atoms"
        )
    matrices = np.array([operation.float_seitz() for operation in operations])
    fractions = points @ np.linalg.inv(cell) @ matrices[:, :3, :3].swapaxes(1, 2)
    shifts, fractions = np.divmod((fractions + matrices[:, None, :3, 3]).reshape(-1, 3), 1)
    sources, points = np.tile(sites, len(operations)), fractions @ cell
    copies = np.repeat(np.arange(len(operations)), len(sites))
    copies += MAX_OPERATIONS * (shifts.astype(np.int64) % 16 @ (1, 16, 256))
    number: dict[tuple[int, str], int] = {}
    kind = np.array([number.setdefault((s.element, s.group), len(number)) for s in listing.sites])[
        sources
    ]
    # Each image of a group that lies across a symmetry element stays whole, to be judged as one.
    across = np.array([site.group.startswith("-") for site in listing.sites])[sources]
    kind += across * len(number) * (copies % MAX_OPERATIONS)
    # A coarse pass comes first, so that 192 copies of one atom are not compared in pairs.
    hashes = scrambled(kind)
    for box in (points / _SAME_PLACE * 2).astype(np.int64).T:
        hashes = scrambled(hashes + scrambled(box))
    first = np.sort(np.unique(hashes, return_index=True)[1])
    if len(first) > MAX_CELL_ATOMS:
        raise LimitError(f"the cell holds more atoms than the limit, {MAX_CELL_ATOMS:,}")
    near = find_contacts(points[first], cell, _SAME_PLACE)
    first = np.delete(first, near.other[kind[first[near.one]] == kind[first[near.other]]])
    return sources[first], copies[first], points[first]


def _as_drawn(
    listing: Listing, sources: Ints, atoms: Atoms, found: Contacts
) -> tuple[Atoms, Contacts]:
    """Take the file's bonds and charges, and the found bonds of any metal that it leaves bare."""
    number = {site: atom for atom, site in enumerate(sources.tolist())}
    orders = {
        (number[one], number[other]): order
        for (one, other), order in listing.bonds.items()
        if one in number and other in number
    }
    bare = atoms.metals.difference(*orders)
    ends = np.array(
        [*orders, *(pair for pair in found.pairs() if bare.intersection(pair))], np.int64
    )
    charges = {number[site]: value for site, value in listing.charges.items() if site in number}
    one, other = ends.reshape(-1, 2).T
    bonds = Contacts(one, other, np.zeros((len(ends), 3), np.int64), np.zeros(len(ends)))
    return replace(atoms, bonds=orders, charges=charges), bonds


def _separate(whole: Atoms, starts: Ints, bonds: Contacts, cell: Floats | None) -> Crystal:
    """Follow the bonds from atom to atom, and carry each across the faces to join the last."""
    # A shift is packed into one number, which adds as the vector does.
    packing, half = 1024 ** np.arange(3), 512
    steps: list[list[tuple[int, int]]] = [[] for _ in range(len(whole))]
    for (one, other), shift in zip(bonds.pairs(), (bonds.shift @ packing).tolist(), strict=True):
        steps[one].append((other, shift))
        steps[other].append((one, -shift))
    crystal, shifts = Crystal([], [], cell), dict[int, int]()
    for start in starts.tolist():
        if start in shifts:
            continue
        members, shifts[start], endless = [start], half * int(packing.sum()), False
        for atom in members:
            for other, step in steps[atom]:
                if other not in shifts:
                    shifts[other] = shifts[atom] + step
                    members.append(other)
                endless |= shifts[other] != shifts[atom] + step
        members.sort()
        number = {atom: place for place, atom in enumerate(members)}
        points = whole.positions[members]
        if cell is not None:
            points = (
                points + (np.array([[shifts[a]] for a in members]) // packing % 1024 - half) @ cell
            )
        orders = {
            (number[atom], number[other]): whole.bonds.get((atom, other), 1)
            for atom in members
            for other, _ in steps[atom]
            if atom < other
        }
        charges = {number[atom]: whole.charges[atom] for atom in members if atom in whole.charges}
        molecule = Atoms(whole.elements[members], points, orders, charges)
        if IS_METAL[molecule.elements].sum() > 1 and not endless:
            molecule = replace(
                molecule, bonds=orders | dict.fromkeys(_bridged_metals(molecule), DATIVE)
            )
        (crystal.networks if endless else crystal.molecules).append(molecule)
    return crystal


def _bridged_metals(atoms: Atoms) -> list[Bond]:
    """Find the pairs of metals that are close, and that three groups such as O–C–O span."""
    metals, bonded = sorted(atoms.metals), atoms.skeleton
    second = [{far for donor in bonded[metal] for far in bonded[donor]} for metal in metals]
    near = find_contacts(atoms.positions[metals], None, _BRIDGED_METALS).pairs()
    return [
        (metals[one], metals[other])
        for one, other in near
        if len(second[one] & second[other] - atoms.metals) >= 3
    ]
