"""Read a SMILES as people paste it, and reduce it to the block in one standard spelling."""

import re
from functools import lru_cache
from typing import Any, NamedTuple

from rdkit import Chem, rdBase

from cage_catalog.chemistry.data.patterns import is_metal
from cage_catalog.chemistry.data.precursors import in_role
from cage_catalog.chemistry.graph import is_atropisomeric, metal_atoms, sanitise
from cage_catalog.chemistry.metals.geometries import MetalChoice
from cage_catalog.chemistry.reading.complexes import Complex, Reduction
from cage_catalog.chemistry.reading.ions import shift_charge
from cage_catalog.chemistry.reading.salts import only_block, with_standard_azoles
from cage_catalog.chemistry.reading.stereo import lost_stereo
from cage_catalog.errors import InputError, LimitError
from cage_catalog.text.characters import QUOTES, plain
from cage_catalog.text.messages import quoted

MAX_SMILES_LENGTH = 2000
MAX_BLOCK_ATOMS = 500

# The SMILES, its extension in bars if it has one, and the rest, which may be a name.
_PASTED = re.compile(
    rf"[\s{QUOTES}]*(?:(?i:smiles)\s*[:=]\s*)?([^\s,;{QUOTES}]*)( \|[^|]*\|)?(.*)", re.DOTALL
)


class Precursor(NamedTuple):
    """A block as it was read.

    Attributes:
        molecule: The block with its hydrogens, the same for every spelling. Do not change it.
        choice: How its metal's free sites lie, if the SMILES said so.
        notes: What was assumed or left out.
        warnings: What stereochemistry was lost.
    """

    molecule: Chem.Mol
    choice: MetalChoice = MetalChoice()
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def read_precursor(text: str, where: str, reduction: Reduction) -> Precursor:
    """Read a SMILES. Quotes and a name are dropped, and a salt is always reduced to its parent.

    `where` names the SMILES in an error's message.
    """
    try:
        with rdBase.BlockLogs():
            return _read(text, reduction)
    except InputError as error:
        raise type(error)(f"{where}, {quoted(text)}, {error}") from None


def read_smiles(text: str, where: str = "the SMILES", *, parent: bool = False) -> Chem.Mol:
    """Return a copy of the molecule that `read_precursor` gives, as it is written or its parent."""
    reduction = Reduction.PARENT if parent else Reduction.NONE
    return Chem.Mol(read_precursor(text, where, reduction).molecule)


def write_smiles(molecule: Chem.Mol) -> str:
    """Return the canonical SMILES of a molecule, with an extension if it is an atropisomer."""
    with rdBase.BlockLogs():
        text = _smiles(without_hydrogens(molecule))
    is_pair = molecule.GetNumAtoms() == 2 and all(map(is_metal, molecule.GetAtoms()))
    return re.sub(r"\]-?\[", "].[", text) if is_pair else text


def mapped_smiles(molecule: Chem.Mol) -> str:
    """Return a SMILES in which each atom's map number is its index plus one."""
    copy = Chem.Mol(molecule)
    for atom in copy.GetAtoms():
        atom.SetAtomMapNum(atom.GetIdx() + 1)
    return _smiles(copy)


def without_hydrogens(molecule: Chem.Mol) -> Chem.Mol:
    """Return a copy whose hydrogens are implicit. The other atoms keep their order."""
    heavy = Chem.RemoveHs(molecule, sanitize=False, updateExplicitCount=True)
    sanitise(heavy)
    return heavy


def split_name(text: str) -> tuple[str, str]:
    """Return the SMILES with which a line starts, and the rest of the line."""
    found = _PASTED.match(plain(text))
    assert found  # every part of the pattern may be empty
    return found[1] + (found[2] or ""), found[3].strip(f" \t,;{QUOTES}")


def is_smiles(text: str) -> bool:
    """Return whether the text has the grammar of a SMILES."""
    with rdBase.BlockLogs():
        return len(text) <= MAX_SMILES_LENGTH and _parse(_token(text)) is not None


@lru_cache(maxsize=512)
def _read(text: str, reduction: Reduction) -> Precursor:
    if len(text) > MAX_SMILES_LENGTH:
        raise LimitError(f"is longer than the limit, {MAX_SMILES_LENGTH} characters")
    drawn = _checked(text)
    if len(Chem.GetMolFrags(drawn)) > 1:
        reduction = max(reduction, Reduction.PARENT)
    choice, notes, warnings = MetalChoice(), list[str](), list[str]()
    try:
        if any(metal_atoms(drawn)):
            redrawn = Complex(drawn, reduction)
            choice, notes, warnings = redrawn.choice, redrawn.notes, redrawn.warnings
            molecule = redrawn.molecule.GetMol()
        else:
            molecule = Chem.Mol(drawn)
            Chem.SanitizeMol(molecule)
        Chem.AssignStereochemistry(molecule, cleanIt=True, force=True)
        warnings += lost_stereo(drawn, molecule)
        if reduction:
            molecule, on_salt = only_block(_ionised(molecule))
            notes += on_salt
        molecule = _renumbered(with_standard_azoles(molecule))
    except Chem.MolSanitizeException as error:
        raise InputError(f"is not valid: {str(error).strip()}") from None
    return Precursor(
        Chem.AddHs(molecule), choice, (*dict.fromkeys(notes),), (*dict.fromkeys(warnings),)
    )


def _checked(text: str) -> Chem.Mol:
    """Return the molecule as it is drawn, or say what is wrong with its SMILES."""
    token = _token(text)
    drawn = _parse(token)
    if drawn is None and token.startswith("InChI"):
        raise InputError("is not valid: it is an InChI")
    if drawn is None and any(token.count(a) != token.count(b) for a, b in ("()", "[]")):
        raise InputError("is not valid: its brackets do not match")
    if drawn is None:
        raise InputError(
            "is not valid: write no name or formula, but a SMILES such as NCCN, c1ccncc1 or [Pd+2]"
        )
    if any(is_smiles(line) for line in text.strip().splitlines()[1:]):
        raise InputError("is several lines. Give each block as an argument of its own")
    if any(atom.GetAtomicNum() == 0 for atom in drawn.GetAtoms()):
        raise InputError("has a wildcard atom: write the reacting group out")
    if drawn.GetNumAtoms(onlyExplicit=False) > MAX_BLOCK_ATOMS:
        raise LimitError(f"has more atoms than the limit, {MAX_BLOCK_ATOMS}")
    return drawn


def _token(text: str) -> str:
    token, _ = split_name(text)
    return token if token.isascii() and token.isprintable() else ""


def _parse(token: str) -> Chem.Mol | None:
    """Return a SMILES as an unsanitised molecule with implicit hydrogens, or None."""
    settings: Any = Chem.SmilesParserParams()  # RDKit's stubs give its fields the wrong types
    settings.sanitize = settings.removeHs = False
    molecule: Chem.Mol | None = Chem.MolFromSmiles(token, settings) if token else None
    if molecule is not None:
        molecule.UpdatePropertyCache(strict=False)
        molecule = Chem.RemoveHs(molecule, sanitize=False, updateExplicitCount=True)
        molecule.UpdatePropertyCache(strict=False)
    return molecule


def _ionised(molecule: Chem.Mol) -> Chem.Mol:
    """Break each bond that is drawn to the metal of a salt, as in `CC(=O)O[Na]`."""
    copy = Chem.RWMol(molecule)
    for anion, cation in in_role(molecule, "ionic"):
        copy.RemoveBond(anion, cation)
        shift_charge(copy.GetAtomWithIdx(anion), copy.GetAtomWithIdx(cation), 1)
    sanitise(copy)
    return copy.GetMol()


def _smiles(molecule: Chem.Mol) -> str:
    if not any(map(is_atropisomeric, molecule.GetBonds())):
        return Chem.MolToSmiles(molecule)
    fields = Chem.CXSmilesFields.CX_BOND_ATROPISOMER
    return Chem.MolToCXSmiles(molecule, Chem.SmilesWriteParams(), fields)


def _renumbered(molecule: Chem.Mol) -> Chem.Mol:
    """Return a molecule with its atoms in the order of its canonical SMILES."""
    text = _smiles(molecule)
    if not any(metal_atoms(molecule)):
        return Chem.MolFromSmiles(text)
    parsed = _parse(text)
    assert parsed is not None
    sanitise(parsed)
    Chem.AssignStereochemistry(parsed, cleanIt=True, force=True)
    return parsed
