"""Read a structure file of any format. PDB, MOL2, XYZ and MOL are parsed here."""

import re
from collections.abc import Iterator

import numpy as np
from rdkit import Chem, rdBase

from cage_catalog.atoms.conversion import from_rdkit
from cage_catalog.atoms.elements import SYMBOLS
from cage_catalog.atoms.files.cif import read_cif
from cage_catalog.atoms.files.formats import structure_format
from cage_catalog.atoms.files.listing import (
    Listing,
    Site,
    cell_vectors,
    element_of,
    numbers_of,
    operations_of,
)
from cage_catalog.errors import InputError, LimitError
from cage_catalog.text.messages import at

MAX_LISTED_ATOMS = 200_000
MAX_RECORDS = 200
_TOO_MANY = f"the file lists more atoms than the limit, {MAX_LISTED_ATOMS:,}"
#: No format but CIF needs more lines for each atom: one each for it, its ellipsoid and its bonds.
_LINES_PER_ATOM = 5


def read_listings(text: str) -> list[Listing]:
    """Read each structure of a file: a CIF's blocks, an SDF's molecules, or an XYZ's frames."""
    readers = {
        "CIF": read_cif,
        "PDB": _read_pdb,
        "MOL2": _read_mol2,
        "XYZ": _read_xyz,
        "MOL": _read_mol,
    }
    kind = structure_format(text)
    if kind is None:
        raise InputError(
            "this is not a CIF, PDB, MOL2, XYZ, MOL or SDF file with atoms in it. A graph of "
            "blocks is looked up in a catalogue: cages identify DB FILE"
        )
    if kind != "CIF" and text.count("\n") > _LINES_PER_ATOM * MAX_LISTED_ATOMS:
        raise LimitError(_TOO_MANY)
    listings: list[Listing] = []
    for listing in readers[kind](text):
        listings += [listing] * any(site.element for site in listing.sites)
        if sum(len(one.sites) for one in listings) > MAX_LISTED_ATOMS:
            raise LimitError(_TOO_MANY)
        if len(listings) > MAX_RECORDS:
            raise LimitError(f"the file has more structures than the limit, {MAX_RECORDS}")
    if not listings:
        raise InputError(f"this {kind} file lists no atoms with coordinates")
    return listings


def _read_pdb(text: str) -> Iterator[Listing]:
    """Read the first model. Its bonds are ignored, as programs often get those of metals wrong."""
    sites, cell, operations, scale = [], None, [], []
    for number, line in enumerate(text.split("\n"), 1):
        with at(f"line {number}"):
            if line.startswith(("ATOM", "HETATM")):
                sites.append(_pdb_site(line))
            elif line.startswith("CRYST1"):
                cell = cell_vectors([line[6:15], line[15:24], line[24:33], *line[33:54].split()])
                operations = operations_of(line[55:66], cell)
            elif line.startswith("SCALE"):
                scale.append(numbers_of(line[10:40].split(), 3, "a row of the scale matrix"))
            elif line.startswith("END") and sites:
                break
    # The scale matrix says how the cell is turned, if it is of the same cell.
    if cell is not None and len(scale) == 3 and abs(np.linalg.det(cell @ scale) - 1) < 0.01:
        cell = np.asarray(np.linalg.inv(scale).T, float)
    yield Listing(sites, cell, operations)


def _pdb_site(line: str) -> Site:
    name, symbol = line[12:16], line[76:78].strip()
    position = numbers_of([line[30:38], line[38:46], line[46:54]], 3, "columns 31 to 54 of an atom")
    # A name starts in column 13 if its element has two letters.
    is_aligned = name[:2].title() in SYMBOLS and name[0] != "H"
    if symbol.isalpha() or is_aligned:
        element = element_of(symbol if symbol.isalpha() else name[:2])
    else:
        element = element_of(name, is_symbol=False)
    (occupancy,) = numbers_of([line[54:60].strip() or "1"], 1, "an occupancy")
    return Site(element, position, occupancy, line[16].strip())


def _read_mol2(text: str) -> Iterator[Listing]:
    for record in text.split("@<TRIPOS>MOLECULE"):
        sections = {}
        for section in record.split("@<TRIPOS>")[1:]:
            title, *lines = section.split("\n")
            sections[title.strip()] = [w for line in lines if (w := line.partition("#")[0].split())]
        sites = []
        for words in sections.get("ATOM", ()):
            with at(f"atom {words[0][:20]}"):
                position = numbers_of(words[2:5], 3, "coordinates")
                kind = (words[5:] or words[1:])[0]
                sites.append(Site(element_of(kind, is_symbol="." in kind), position))
        crystal = next(iter(sections.get("CRYSIN", ())), [])
        # Programs number the other settings of a space group in different ways.
        if crystal[7:] == ["1"]:
            cell = cell_vectors(crystal[:6])
            yield Listing(sites, cell, operations_of(crystal[6], cell))
        else:
            yield Listing(sites)


def _read_xyz(text: str) -> Iterator[Listing]:
    """Read frames that start with a count and a title, or bare lines of atoms."""
    lines = list(enumerate(text.split("\n"), 1))
    starts = [number for number, line in lines if line.strip().isdecimal()]
    # A title may be a number too.
    starts = [start for place, start in enumerate(starts) if starts[place - 1] != start - 1]
    if not starts:
        yield Listing([_xyz_site(*pair) for pair in lines if pair[1].strip()])
    for start, stop in zip(starts, [*starts[1:], len(lines) + 1], strict=False):
        count = int(lines[start - 1][1].strip()[:12])
        rows = [pair for pair in lines[start + 1 : stop - 1] if pair[1].partition("#")[0].strip()]
        if len(rows) < count or (rows[count:] and re.search(r"\d\.\d", rows[count][1])):
            raise InputError(f"line {start} promises {count:,} atoms, but {len(rows):,} follow")
        lattice = re.search(r'Lattice="([^"]*)"', lines[start][1]) if rows else None
        cell = (
            np.reshape(numbers_of(lattice[1].split(), 9, "a lattice"), (3, 3)) if lattice else None
        )
        yield Listing([_xyz_site(*pair) for pair in rows[:count]], cell)


def _xyz_site(number: int, line: str) -> Site:
    symbol, *rest = line.split()
    with at(f"line {number}"):
        position = numbers_of(rest[:3], 3, "coordinates")
        by_number = symbol.isdecimal() and len(symbol) < 4 and int(symbol) < len(SYMBOLS)
        return Site(int(symbol) if by_number else element_of(symbol), position)


def _read_mol(text: str) -> Iterator[Listing]:
    for number, record in enumerate(re.split(r"^\$\$\$\$.*\n?", text, flags=re.MULTILINE), 1):
        if not record.strip():
            continue
        # The three lines of the header are often lost or added to, so start from the counts.
        counts = re.search(r"^.* V[23]000[ \t]*$", record, re.MULTILINE)
        block = "\n\n\n" + record[counts.start() :] if counts else record
        with rdBase.BlockLogs():
            molecule = Chem.MolFromMolBlock(block, sanitize=False, removeHs=False)
        if molecule is None or not molecule.GetNumConformers():
            raise InputError(f"molecule {number} is cut short, or is not in the MOL format")
        atoms = from_rdkit(molecule)
        if len(atoms) > 3 and not atoms.positions[:, 2].any():
            raise InputError(f"molecule {number} is a flat drawing, and has no 3D coordinates")
        sites = [
            Site(element_of(atom.GetSymbol()) if atom.GetAtomicNum() else 0, position)
            for atom in molecule.GetAtoms()
            for position in [
                numbers_of(list(map(str, atoms.positions[atom.GetIdx()])), 3, "coordinates")
            ]
        ]
        yield Listing(sites, bonds=atoms.bonds, charges=atoms.charges)
