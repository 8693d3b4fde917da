"""What metals.toml says of each ion, and the lengths of its bonds."""

from dataclasses import dataclass, fields, replace
from functools import cache
from typing import Any, Literal

from rdkit import Chem

from cage_catalog.chemistry.data.patterns import METALS, PatternRow, first_atoms, is_metal
from cage_catalog.chemistry.data.tables import Sourced, load_rows

_Geometry = Literal["", "linear", "square_planar", "tetrahedral", "octahedral", "tricapped_prism"]
_TABLE = Chem.GetPeriodicTable()
_NITROGEN = 7


@dataclass(frozen=True, kw_only=True, eq=False)
class DonorAtom(PatternRow):
    """A kind of atom that binds a metal. metals.toml explains the fields."""

    longer: float
    cis: bool = False


DONOR_ATOMS = load_rows("metals.toml", "donor_atom", DonorAtom)


@dataclass(frozen=True, kw_only=True, eq=False)
class Metal(Sourced):
    """A row of metals.toml, which explains the fields, or all that its rows say of one ion."""

    ions: tuple[str, ...]
    states: tuple[int, ...] = ()
    single: _Geometry | None = None
    bidentate: _Geometry | None = None
    tridentate: _Geometry | None = None
    bare_ports: int = 0
    most_donors: int = 0
    lengths: dict[str, float] | None = None
    main_group: bool = False
    paddlewheel: bool = False
    sandwich: bool = False
    oxo: bool = False
    carbonyls: int = 0

    def check(self) -> None:
        """Refuse an element that is no metal, and a length to an unknown kind of donor."""
        symbols = {_TABLE.GetElementSymbol(number) for number in METALS}
        if unknown := [ion for ion in self.ions if ion.rstrip("0123456789") not in symbols]:
            raise ValueError(f"{unknown[0]} is not a metal")
        kinds = {"N", "N4", "metal", *(row.name for row in DONOR_ATOMS)}
        if unknown := sorted(set(self.lengths or ()) - kinds):
            raise ValueError(f"{unknown[0]} is not a kind of donor atom")

    def geometry(self, denticity: int) -> str:
        """Return the geometry with ligands of this many donors, or "" if it does not bind them."""
        return (self.single, self.bidentate, self.tridentate)[denticity - 1] or ""


METAL_ROWS = load_rows("metals.toml", "metal", Metal)


@cache
def ion_data(symbol: str, state: int | None = None) -> Metal:
    """Merge the rows for an element, and for its oxidation state if that is given."""
    merged, *rows = (row for row in METAL_ROWS if {symbol, f"{symbol}{state}"} & set(row.ions))
    for row in rows:
        values: dict[str, Any] = {
            field.name: value
            for field in fields(row)
            if (value := getattr(row, field.name)) != field.default
        }
        values["lengths"] = (merged.lengths or {}) | (row.lengths or {})
        merged = replace(merged, **values)
    return merged


def oxidation_state(metal: Chem.Atom) -> int:
    """Return a metal's charge, plus the orders of its covalent bonds to other elements."""
    covalent = (
        bond.GetBondTypeAsDouble()
        for bond in metal.GetBonds()
        if bond.GetBondType() != Chem.BondType.DATIVE and not is_metal(bond.GetOtherAtom(metal))
    )
    return metal.GetFormalCharge() + round(sum(covalent))


def metal_data(metal: Chem.Atom) -> Metal:
    """Return what the table says of a metal atom, in its oxidation state."""
    return ion_data(metal.GetSymbol(), oxidation_state(metal))


def donor_atom_kind(donor: Chem.Atom) -> DonorAtom | None:
    """Return the row for an atom that binds a metal, or None if it has none, as nitrogen."""
    molecule, index = donor.GetOwningMol(), donor.GetIdx()
    return next((row for row in DONOR_ATOMS if index in first_atoms(molecule, row.pattern)), None)


def bond_length(metal: Chem.Atom, donor: Chem.Atom, donors: int = 0) -> float:
    """Return the usual length in Å of a metal's bond to an atom of any molecule.

    `donors` is the metal's coordination number. By default it is the atom's number of bonds.
    """
    lengths, radius = metal_data(metal).lengths or {}, _TABLE.GetRcovalent
    if is_metal(donor):
        return lengths["metal"]
    nitrogen = lengths.get("N", radius(metal.GetAtomicNum()) + radius(_NITROGEN))
    if (donors or metal.GetDegree()) <= 4:
        nitrogen = lengths.get("N4", nitrogen)
    if donor.GetAtomicNum() != _NITROGEN and (kind := donor_atom_kind(donor)):
        return lengths.get(kind.name, nitrogen + kind.longer)
    return nitrogen + (radius(donor.GetAtomicNum()) - radius(_NITROGEN))
