"""What `identify_structure` returns. This imports nothing slow."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from cage_catalog.atoms.record import Molecule, MoleculeRecord
from cage_catalog.cage import Cage
from cage_catalog.model.cagemap import CageMap
from cage_catalog.model.signature import encode


class BlockCount(NamedTuple):
    """A block of a cage, as `predict` takes it."""

    smiles: str
    count: int  # type: ignore[assignment]


class Standing(NamedTuple):
    """Where a prediction put a cage. A rank is None if the cage, or its formula, has no fit."""

    mixture: str
    rank: int | None
    formula_rank: int | None
    chance: float | None


@dataclass(frozen=True, kw_only=True)
class FoundCage:
    """One of the distinct cages in a structure file. The sample values are those of CC3.

    Attributes:
        file: The file's name.
        map: The cage in the base that `predict` gives to its blocks, or None if it has no such map.
        names: The field's names for its shape, such as `("Tri4Di6", "tetrahedron")`.
        isomer: What tells it from other cages of that shape, such as `"2 A with B:x B:x B:y B:y
            (cis)"` or `"2 Δ and 2 Λ metals"`, or None.
        blocks: The `smiles` and the `count` of each block, in the order of the motifs.
        molecule: The record of the file's own atoms.
        atoms: The number of those that are not hydrogen, such as `84`.
        copies: How many of it the cell holds, or the file if it has no cell, such as `8`.
        inside: The molecules in its cavity, by formula, such as `{"CH2Cl2": 1}`.
        left_out: The solvent, guests and counter-ions of the whole cell, by formula.
        command: The `cages predict` for its blocks, with DB for the catalogue, or None.
        reason: What is amiss: `"interlocked"`, `"not_planar"`, `"unknown_link"`, `"no_base"`, or
            None.
        message: The same in words.
        cages: Its rows in a catalogue: at most one for each base, the most specific first.
        standings: For each stored mixture of its blocks: `mixture`, the cage's `rank`, and the
            `formula_rank` and `chance` of its formula.

    Example:
        >>> from rdkit import Chem
        >>> from cage_catalog import Catalogue, build_molecule, identify_structure
        >>> with Catalogue("cages.db") as catalogue:
        ...     cage = catalogue.cage("ctn6ms")
        >>> built = build_molecule(cage, smiles={"Y": "O=Cc1cc(C=O)cc(C=O)c1", "I": "NCCN"})
        >>> (found,) = identify_structure(Chem.MolToXYZBlock(built).encode())
        >>> found.names[0], found.blocks[1], found.molecule.point_group
        ('Tri4Di6', BlockCount(smiles='NCCN', count=6), 'Td')
    """

    file: str = ""
    map: CageMap | None = None
    names: tuple[str, ...] = ()
    isomer: str | None = None
    blocks: tuple[BlockCount, ...] = ()
    molecule: MoleculeRecord
    atoms: int
    copies: int = 1
    inside: Mapping[str, int] = field(default_factory=dict)
    left_out: Mapping[str, int] = field(default_factory=dict)
    command: str | None = None
    reason: str | None = None
    message: str = ""
    cages: tuple[Cage, ...] = ()
    standings: tuple[Standing, ...] = ()
    _packed: bytes = field(repr=False)

    @property
    def signature(self) -> str | None:
        """Return the signature of `map`, such as `"can6ms00feb5"`, or None."""
        return encode(self.map) if self.map else None


def molecule_of(found: FoundCage) -> Molecule:
    """Return a cage's record with its atoms."""
    return Molecule(found.molecule, found._packed)


def found_json(found: FoundCage) -> dict[str, Any]:
    """Return what `cages identify --json` prints of a cage."""
    rows = [{"id": c.id, "base": c.base.name, "signature": c.signature} for c in found.cages]
    plain = ("atoms", "copies", "inside", "left_out", "command", "reason", "message")
    return {
        "file": found.file,
        "id": rows[0]["id"] if rows else None,
        "signature": found.signature,
        "base": found.map.base.name if found.map else None,
        "names": found.names,
        "isomer": found.isomer,
        "blocks": [block._asdict() for block in found.blocks],
        "molecule": vars(found.molecule),
        **{key: getattr(found, key) for key in plain},
        "cages": rows,
        "mixtures": [standing._asdict() for standing in found.standings],
    }
