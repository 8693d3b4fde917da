"""Read the molecules of a MOL, SDF, MOL2, SMILES or ChemDraw XML file, each as a SMILES."""

import re
from collections.abc import Callable, Iterator, Mapping
from functools import reduce
from pathlib import Path
from typing import NamedTuple

from rdkit import Chem, rdBase
from rdkit.Chem import rdMolTransforms

from cage_catalog.chemistry.data.patterns import find, first_atoms
from cage_catalog.chemistry.graph import neighbours
from cage_catalog.chemistry.reading.smiles import MAX_BLOCK_ATOMS, is_smiles, split_name
from cage_catalog.chemistry.reading.stereo import ALLENE_CENTRE, lost_stereo
from cage_catalog.errors import InputError
from cage_catalog.parsing.text import decode, read_bytes
from cage_catalog.text.messages import place, warn

MAX_FILE_BYTES = 200_000_000

_COUNTS_LINE = re.compile(r"(?i).*V[23]000\s*$|(?:[ \d]{2}\d){2}(?:[ \d]{3}){3,}\s*$")
_PROPERTY = re.compile(r"^>[^<\n]*<([^>\n]*)>.*\n((?:.*\S.*\n?)*)", re.MULTILINE)
# A biaryl with three or more ortho substituents, which cannot turn at room temperature.
_HINDERED_AXIS = "[a;$(a(:[a;D3;H0]):[a;D3;H0])]-!@[a;$(a:[a;D3;H0])]"


class Record(NamedTuple):
    """One molecule of a file.

    Attributes:
        title: Its name, or "".
        line: The line on which it starts, from 1.
        smiles: The molecule, or None if it cannot be read.
        problem: Why it cannot be read, or None.
        properties: The data fields of an SDF record.
        warnings: What stereochemistry the SMILES lacks.
    """

    title: str
    line: int
    smiles: str | None
    problem: str | None = None
    properties: Mapping[str, str] = {}
    warnings: tuple[str, ...] = ()


def read_molecules(path: str | Path) -> Iterator[Record]:
    """Yield each molecule of a file, whose extension gives its format."""
    text = decode(read_bytes(path, MAX_FILE_BYTES), str(path)).text
    return _READERS[Path(path).suffix.lower()](text)


def read_block_file(path: str) -> tuple[str, str]:
    """Return the SMILES of the one molecule in a file, and its title or else the file's name."""
    records = list(read_molecules(path))
    if not records:
        raise InputError(f"{path} has no molecule")
    first, *others = records
    if others:
        raise InputError(
            f"{path} has {len(others) + 1} molecules, but a block is one. "
            "Give each in a file of its own, or try them all with `cages screen`"
        )
    if first.smiles is None:
        raise InputError(f"{place(path, first.line)}: {first.problem}")
    for warning in first.warnings:
        warn(path, warning)
    title = " ".join("".join(c if c.isprintable() else " " for c in first.title).split())
    return first.smiles, title.strip("*") or Path(path).stem


def _smiles_records(text: str) -> Iterator[Record]:
    for number, line in enumerate(text.split("\n"), 1):
        smiles, name = split_name(line)
        if not smiles or smiles.startswith("#") or re.search(r"(?i)\bsmiles\b(?!\s*[:=])", line):
            continue
        if not is_smiles(smiles) and is_smiles(name):
            smiles, name = split_name(name)[0], smiles
        if is_smiles(smiles):
            yield Record(name, number, smiles)
        else:
            yield Record(name, number, None, "this line does not start with a SMILES")


def _mol_records(text: str) -> Iterator[Record]:
    for start, lines in _sections(text, r"^\$\$\$\$.*\n?"):
        counts = next((at for at, line in enumerate(lines) if _COUNTS_LINE.match(line)), None)
        if counts is None:
            yield Record("", start, None, "this is not a MOL block: it has no line of counts")
            continue
        # Editors add and drop the blank lines of the header, so it is rebuilt.
        title, program = [*[""] * 3, *lines[:counts]][-3:-1]
        block = "\n".join(["", program, "", *lines[counts:], ""])
        fields = {key: value.strip() for key, value in _PROPERTY.findall(block)}
        yield _record(title, start, Chem.MolFromMolBlock, block)._replace(properties=fields)


def _mol2_records(text: str) -> Iterator[Record]:
    for start, lines in _sections(text, r"^(?=@<TRIPOS>MOLECULE)"):
        if lines[0].startswith("@<TRIPOS>"):
            yield _record([*lines, ""][1], start, Chem.MolFromMol2Block, "\n".join([*lines, ""]))


def _chemdraw_records(text: str) -> Iterator[Record]:
    """Yield the whole drawing as one molecule, as the ions of a salt are drawn apart."""

    def parse(drawing: str, sanitize: bool, removeHs: bool) -> Chem.Mol | None:
        pieces = Chem.MolsFromCDXML(drawing, sanitize, removeHs)
        # RDKit leaves out a piece that it cannot sanitise.
        is_whole = pieces and len(pieces) == len(Chem.MolsFromCDXML(drawing, False, False))
        return reduce(Chem.CombineMols, pieces) if is_whole else None

    yield _record("", 1, parse, text.lstrip())


def _sections(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Yield the number of the first line, and the lines, of each part that is not blank."""
    line, start = 1, 0
    for found in [*re.finditer(separator, text, re.MULTILINE), None]:
        section = text[start : found.start() if found else None]
        if section.strip():
            yield line, section.split("\n")
        line += section.count("\n") + (found[0].count("\n") if found else 0)
        start = found.end() if found else start


def _record(title: str, line: int, parse: Callable[..., Chem.Mol | None], text: str) -> Record:
    """Convert a molecule. One that RDKit cannot sanitise may still be a valid complex."""
    with rdBase.BlockLogs():
        try:
            drawn = parse(text, sanitize=False, removeHs=False)
        except (RuntimeError, ValueError):
            drawn = None
        if drawn is None or not 0 < drawn.GetNumAtoms() <= MAX_BLOCK_ATOMS:
            problem = f"this is not a molecule of 1 to {MAX_BLOCK_ATOMS} atoms that RDKit can read"
            return Record(title.strip(), line, None, problem)
        drawn.UpdatePropertyCache(strict=False)
        molecule, warnings = parse(text, sanitize=True, removeHs=False), list[str]()
        if molecule is None:
            molecule = drawn
        else:
            _read_axes(drawn, molecule)
            warnings += lost_stereo(drawn, molecule)
            molecule = Chem.RemoveHs(molecule, sanitize=False, updateExplicitCount=True)
        fields = Chem.CXSmilesFields.CX_BOND_ATROPISOMER
        smiles = Chem.MolToCXSmiles(molecule, Chem.SmilesWriteParams(), fields)
    return Record(title.strip(), line, smiles, warnings=tuple(warnings))


def _read_axes(drawn: Chem.Mol, molecule: Chem.Mol) -> None:
    """Mark the chiral axes that RDKit does not look for: allenes, and biaryls in space."""
    for centre in first_atoms(molecule, ALLENE_CENTRE):
        drawn.GetAtomWithIdx(centre).SetChiralTag(Chem.ChiralType.CHI_ALLENE)
    if not molecule.GetNumConformers() or not molecule.GetConformer().Is3D():
        return
    ranks = list(Chem.CanonicalRankAtoms(molecule, breakTies=False))
    for axis in find(molecule, _HINDERED_AXIS):
        one, other = (sorted({*neighbours(molecule, end)} - {*axis}) for end in axis)
        if all(ranks[first] != ranks[second] for first, second in (one, other)):
            conformer, (start, end) = molecule.GetConformer(), axis
            twist = rdMolTransforms.GetDihedralDeg(conformer, one[0], start, end, other[0])
            hand = Chem.BondStereo.STEREOATROPCW if twist > 0 else Chem.BondStereo.STEREOATROPCCW
            molecule.GetBondBetweenAtoms(*axis).SetStereo(hand)
    molecule.RemoveAllConformers()  # or RDKit would write wedges that suit them alone


_READERS = {
    **dict.fromkeys([".mol", ".sdf", ".sd"], _mol_records),
    **dict.fromkeys([".smi", ".smiles"], _smiles_records),
    ".mol2": _mol2_records,
    ".cdxml": _chemdraw_records,
}
