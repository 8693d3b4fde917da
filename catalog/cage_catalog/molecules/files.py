"""A molecule as the text of a file."""

import re
import shlex
from collections import Counter
from collections.abc import Mapping
from pathlib import PurePath
from string import ascii_uppercase, digits
from typing import TYPE_CHECKING

from cage_catalog.atoms.record import Molecule
from cage_catalog.cage import Cage
from cage_catalog.errors import InputError
from cage_catalog.model.cagemap import CageMap
from cage_catalog.model.signature import encode
from cage_catalog.text.escaping import harmless

if TYPE_CHECKING:
    from rdkit.Chem import Mol

EXTENSIONS = (".mol", ".sdf", ".xyz", ".pdb")
_BASE_36 = digits + ascii_uppercase


def extension_of(path: str) -> str:
    """Return the format that a file's name asks for. A name with no extension, or `-`, gets MOL."""
    extension = PurePath(path).suffix.lower() or ".mol"
    if extension not in EXTENSIONS:
        raise InputError(f"{path}: a molecule is written as {', '.join(EXTENSIONS)}")
    return extension


def molecule_file(
    molecule: Molecule,
    cage: Cage | CageMap | None,
    extension: str,
    properties: Mapping[str, object] | None = None,
) -> str:
    """Write a described molecule in the format of one of the `EXTENSIONS`.

    The cage gives the title and the names of the residues. An SDF entry has a field for the
    signature, for each of the `properties` and for each value of the record.
    """
    from cage_catalog.atoms.conversion import to_rdkit

    atoms = molecule.atoms
    written = to_rdkit(atoms)
    if cage is not None:
        cage_map = cage.map if isinstance(cage, Cage) else cage
        written.SetProp("_Name", cage.signature if isinstance(cage, Cage) else encode(cage))
        for number, block in atoms.blocks.items():
            written.GetAtomWithIdx(number).SetIntProp("motif", block)
            written.GetAtomWithIdx(number).SetProp("motif_name", cage_map.motif(block).name)
    record = vars(molecule.record) if molecule.record else {}
    warnings = "; ".join(record.get("warnings", ()))
    return molecule_text(written, extension, {**record, "warnings": warnings, **(properties or {})})


def molecule_text(
    molecule: "Mol", extension: str, properties: Mapping[str, object] | None = None
) -> str:
    """Write an RDKit molecule in the format of one of the `EXTENSIONS`. SDF takes `properties`."""
    from rdkit import Chem

    if extension == ".xyz":
        count, title, atoms = str(Chem.MolToXYZBlock(molecule)).split("\n", 2)
        charge = Chem.GetFormalCharge(molecule)
        return "\n".join([count, f"{title} charge={charge}".strip() if charge else title, atoms])
    if extension == ".pdb":
        return str(Chem.MolToPDBBlock(_with_residues(molecule)))
    # A MOL file's title holds 80 characters, and a signature can be longer.
    title, _, body = Chem.MolToMolBlock(molecule).partition("\n")
    block = f"{title if len(title) <= 80 else title[:77] + '...'}\n{body}"
    if extension == ".mol":
        return block
    # A value stays on one line, and must not look like the end of the entry.
    fields = (
        f">  <{name}>\n{re.sub('^(?=[$]{4})', ' ', harmless(str(value)))}\n\n"
        for name, value in {"signature": title, **(properties or {})}.items()
        if value not in (None, "")
    )
    return f"{block}{''.join(fields)}$$$$\n"


def charge_advice(charge: int, path: str) -> str | None:
    """Say how to give xtb the charge of an XYZ file, or return None if there is no need.

    xtb ignores the title line, and takes the charge from `--chrg` or from a file `.CHRG`. Lines
    after the atoms would reach it too, but other programs refuse a file that has them.
    """
    if not charge or extension_of(path) != ".xyz":
        return None
    return (
        f"Its charge is {charge:+}, which xtb does not read from an XYZ file: "
        f"run xtb {shlex.quote(path)} --chrg {charge}"
    )


def _with_residues(molecule: "Mol") -> "Mol":
    """Return a copy in which each block is a residue, named for its motif.

    A molecule whose atoms do not know their blocks, such as one read from a file, is one residue.
    """
    from rdkit import Chem

    copy = Chem.Mol(molecule)
    atoms = list(copy.GetAtoms())
    blocks = [atom.GetIntProp("motif") if atom.HasProp("motif") else 0 for atom in atoms]
    motifs = [atom.GetProp("motif_name") if atom.HasProp("motif_name") else "UNL" for atom in atoms]
    residues = _residue_names(sorted(set(motifs)))
    seen: Counter[tuple[int, str]] = Counter()
    for atom, block, motif in zip(atoms, blocks, motifs, strict=True):
        seen[block, atom.GetSymbol()] += 1
        residue = Chem.AtomPDBResidueInfo(
            _atom_name(atom.GetSymbol(), seen[block, atom.GetSymbol()]),
            residueName=residues[motif].rjust(3),
            residueNumber=block + 1,
            isHeteroAtom=True,
        )
        atom.SetMonomerInfo(residue)
    if blocks == sorted(blocks):
        return copy
    # The atoms of a residue must be consecutive.
    ordered = Chem.RenumberAtoms(copy, sorted(range(len(atoms)), key=blocks.__getitem__))
    ordered.SetProp("_Name", copy.GetProp("_Name") if copy.HasProp("_Name") else "")
    return ordered


def _residue_names(motifs: list[str]) -> dict[str, str]:
    """Give each motif its own name of up to three letters and digits."""
    names: dict[str, str] = {}
    for motif in motifs:
        stem = re.sub("[^A-Z0-9]", "", motif.upper())[:3] or "X"
        numbered = (f"{stem[: 3 - len(str(n))]}{n}" for n in range(1, 1000))
        names[motif] = next(name for name in (stem, *numbered) if name not in names.values())
    return names


def _atom_name(element: str, number: int) -> str:
    """Name the n-th atom of an element in its residue, in the four columns that PDB allows.

    The element ends in the second column. The two after it count to 99, and then on in base 36.
    """
    if number < 100:
        return f"{element.upper():>2}{number:<2}"
    high, low = divmod(number - 100, len(_BASE_36))
    return f"{element.upper():>2}{ascii_uppercase[high % len(ascii_uppercase)]}{_BASE_36[low]}"
