"""What precursors.toml says of solvents, counter-ions, caps, salts and tautomers."""

from dataclasses import dataclass
from typing import Literal

from rdkit import Chem

from cage_catalog.chemistry.data.patterns import Match, PatternRow, find
from cage_catalog.chemistry.data.tables import Sourced, load_rows

Role = Literal[
    "base",
    "acid",
    "protonated",
    "deprotonated",
    "tautomer",
    "neutral donor",
    "carbene",
    "amide ion",
    "ionic",
    "halide",
    "masked imine",
]


@dataclass(frozen=True, kw_only=True, eq=False)
class Spectator(Sourced):
    """A solvent, counter-ion or weak ligand, as its neutral molecule."""

    name: str
    smiles: str

    def check(self) -> None:
        """Refuse a SMILES that is not valid."""
        if not Chem.MolFromSmiles(self.smiles):
            raise ValueError(f"{self.smiles} is not a SMILES")


@dataclass(frozen=True, kw_only=True, eq=False)
class Cap(PatternRow):
    """An atom by which a cap binds its metal. The table explains the fields."""

    reach: int = 4
    metals: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True, eq=False)
class Form(PatternRow):
    """A way in which part of a precursor may be drawn. The table explains the roles."""

    role: Role


#: The name of each spectator, by its canonical SMILES.
SPECTATORS = {
    Chem.CanonSmiles(row.smiles): row.name
    for row in load_rows("precursors.toml", "spectator", Spectator)
}
CAPS = load_rows("precursors.toml", "cap", Cap)
FORMS = load_rows("precursors.toml", "form", Form)


def in_role(molecule: Chem.Mol, role: Role) -> list[Match]:
    """Return the matches of every pattern with this role."""
    return [match for row in FORMS if row.role == role for match in find(molecule, row.pattern)]
