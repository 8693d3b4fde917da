"""A motif as a molecule: the group at each port, and the rigid forms that it can take."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import rdkit
from rdkit import Chem, rdBase

from cage_catalog.chemistry.conformers.adduct import Adduct, Port, make_adduct
from cage_catalog.chemistry.conformers.chelates import head_of, measure_head, of_hand
from cage_catalog.chemistry.conformers.forcefield import ConformerField, has_mmff_parameters
from cage_catalog.chemistry.conformers.forms import atom_radii, choose_forms
from cage_catalog.chemistry.conformers.hinges import find_hinges
from cage_catalog.chemistry.conformers.restraints import find_restraints
from cage_catalog.chemistry.conformers.search import find_conformers
from cage_catalog.chemistry.data.links import PADDLEWHEEL
from cage_catalog.chemistry.data.metals import bond_length
from cage_catalog.chemistry.graph import metal_atoms
from cage_catalog.chemistry.metals import ions
from cage_catalog.chemistry.metals.coordination import (
    geometry_of,
    held_donors,
    port_length,
    spare_sites,
)
from cage_catalog.chemistry.metals.geometries import (
    DELTA,
    LAMBDA,
    OCTAHEDRAL,
    PRISM,
    MetalChoice,
    site_directions,
)
from cage_catalog.chemistry.reading.reactant import Reactant
from cage_catalog.chemistry.reading.ring import Site
from cage_catalog.chemistry.reading.smiles import mapped_smiles
from cage_catalog.errors import InputError
from cage_catalog.model.geometry import Geometry, Point
from cage_catalog.model.mixture import BlockKey
from cage_catalog.model.motif import Motif, period
from cage_catalog.text.messages import at

#: No bond of a conformer is longer than its covalent radii by this much, in Å.
_STRETCHED = 0.6


@dataclass(frozen=True, eq=False)
class Block:
    """A motif as a molecule.

    Attributes:
        motif: The motif, with its `groups` filled in.
        reactant: Its molecule and the groups on it.
        sites: The group at each port.
        ports: The reaction at each port.
        isomers: Whether unlike groups have ports that are alike, so that a cage is many isomers.
        ligands: For a bare metal, each block whose chelates it holds, with the port of one.
    """

    motif: Motif
    reactant: Reactant
    sites: tuple[Site, ...]
    ports: tuple[Port, ...]
    isomers: bool
    ligands: tuple[tuple["Block", Port], ...] = field(default=(), repr=False)

    @property
    def molecule(self) -> Chem.Mol:
        """Return the RDKit molecule, with hydrogens and without a conformer."""
        return self.reactant.molecule

    @property
    def kinds(self) -> tuple[str, ...]:
        """Return the kind of group at each port."""
        return tuple(site.group.kind for site in self.sites)

    @property
    def choice(self) -> MetalChoice:
        """Return what the user or the SMILES says of the metal that has the ports."""
        chosen = (site.group.choice for site in self.sites if site.group.choice)
        return next(chosen, MetalChoice())

    @cached_property
    def geometries(self) -> dict[int, str]:
        """Return the coordination geometry of each metal atom, whether or not it has ports."""
        if PADDLEWHEEL in self.kinds:
            if len(self.ports) > len(site_directions(PADDLEWHEEL)):
                raise InputError(f"{self.reactant} is a paddlewheel, which has at most 4 ports")
            return {0: PADDLEWHEEL, 1: PADDLEWHEEL}
        with at(str(self.reactant)):
            return {
                atom.GetIdx(): geometry_of(atom, taken, self.choice if taken else MetalChoice())
                for atom in metal_atoms(self.molecule)
                for taken in [self._taken(atom)]
            }

    @property
    def hand(self) -> str | None:
        """Return `delta` or `lambda` for a metal whose chelates make a propeller, else None."""
        for atom, geometry in self.geometries.items():
            blade = {OCTAHEDRAL: 2, PRISM: 3}.get(geometry)
            if self._taken(self.molecule.GetAtomWithIdx(atom)).count(blade or 0) > 1:
                return self.choice.hand or DELTA
        return None

    @property
    def is_bare(self) -> bool:
        """Return whether the block is just metal, and all its ports take equally many donors."""
        is_ion = self.molecule.GetNumAtoms() == 1 or PADDLEWHEEL in self.kinds
        return is_ion and len({port.link.denticity for port in self.ports}) == 1

    @property
    def is_crowded(self) -> bool:
        """Return whether its ports give a metal more donors than it commonly has."""
        return any(sum(self._taken(one)) > spare_sites(one) for one in metal_atoms(self.molecule))

    @property
    def has_empty_site(self) -> bool:
        """Return whether a metal that has ports is left with a site that nothing takes."""
        return any(
            0 < sum(self._taken(atom)) < len(site_directions(geometry)) - held_donors(atom)
            for index, geometry in self.geometries.items()
            for atom in [self.molecule.GetAtomWithIdx(index)]
        )

    @property
    def has_mmff_parameters(self) -> bool:
        """Return whether its conformers can be sought with MMFF94s, or need no search."""
        return self.is_bare or has_mmff_parameters(self.adduct.molecule)

    @cached_property
    def adduct(self) -> Adduct:
        """Return the block with each group reacted with a small partner."""
        try:
            with rdBase.BlockLogs():
                return make_adduct(self.molecule, self.ports)
        except Chem.MolSanitizeException as error:
            raise InputError(f"{self.reactant} cannot react as its groups say: {error}") from None

    @cached_property
    def key(self) -> BlockKey | None:
        """Return all that the forms depend on, or None for a bare metal, which needs no search."""
        if self.is_bare:
            return None
        ports = (
            f"{site.group}+{link.second.kind}{match}{exit or ''}"
            for site, (match, link, exit, _) in zip(self.sites, self.ports, strict=True)
        )
        link = f"{' '.join(ports)} period {period(self.motif)}".replace(", ", ",")
        elements = " ".join(atom.GetSymbol() for atom in self.molecule.GetAtoms())
        return BlockKey(mapped_smiles(self.molecule), link, elements, rdkit.__version__)

    @cached_property
    def forms(self) -> tuple[Geometry, ...]:
        """Return the candidate geometries, lowest in energy first. This is the slow step."""
        with rdBase.BlockLogs():
            return self._ion_forms(self.choice) if self.is_bare else self._molecule_forms()

    def use_forms(self, forms: Sequence[Geometry]) -> None:
        """Take the forms that an earlier search found for this block's `key`."""
        vars(self)["forms"] = tuple(forms)

    def forms_with_isomers(self) -> tuple[Geometry, ...]:
        """Return the forms, then a bare metal's Λ and meridional ones unless one was chosen."""
        if not (self.is_bare and self.hand) or self.choice.hand or self.choice.isomer:
            return self.forms
        # A chelate whose port lies on its bisector looks the same either way round.
        is_lopsided = len(self.ports) == 3 and any(port.exit for _, port in self.ligands)
        isomers = ("", "mer") if is_lopsided and self.geometries[0] == OCTAHEDRAL else ("",)
        choices = (MetalChoice("", hand, isomer) for isomer in isomers for hand in (DELTA, LAMBDA))
        return tuple(
            replace(form, meridional=bool(choice.isomer))
            for choice in choices
            for form in self._ion_forms(choice)
        )

    def port_at(self, site: Sequence[int]) -> Port | None:
        """Return the port whose group is at one of a form's `sites`."""
        return next((port for port in self.ports if set(port.match) <= set(site)), None)

    def anchors(self, form: Geometry, port: int) -> list[Point]:
        """Return where the partner's donors belong, at one port of a metal's form."""
        own = self.molecule.GetNumAtoms()
        return [form.atoms[atom] for atom in form.sites[port] if atom >= own]

    def can_take(self, form: Geometry) -> bool:
        """Return whether a stored form is one of this molecule, with its atoms in this order."""
        if len(form.atoms) < self.molecule.GetNumAtoms() or not all(map(self.port_at, form.sites)):
            return False
        leaving = {atom for port in self.ports for atom in port.link.first.leavers(port.match)}
        radius = Chem.GetPeriodicTable().GetRcovalent
        return all(
            math.dist(*(form.atoms[end.GetIdx()] for end in ends))
            < sum(radius(end.GetAtomicNum()) for end in ends) + _STRETCHED
            for bond in self.molecule.GetBonds()
            for ends in [(bond.GetBeginAtom(), bond.GetEndAtom())]
            if not any(end.GetIdx() in leaving for end in ends)
        )

    def _taken(self, metal: Chem.Atom) -> list[int]:
        """Return how many sites each port of a metal atom takes."""
        return [port.link.denticity for port in self.ports if port.match == (metal.GetIdx(),)]

    def _ion_forms(self, choice: MetalChoice) -> tuple[Geometry, ...]:
        ion, count, geometry = self.molecule.GetAtomWithIdx(0), len(self.ports), self.geometries[0]
        length = port_length(ion, self.ports[0].link.second, geometry)
        if geometry == PADDLEWHEEL:
            apart = bond_length(ion, self.molecule.GetAtomWithIdx(1))
            return (ions.paddlewheel_form(count, length, apart),)
        if not self.ligands:
            return (ions.single_donor_form(count, geometry, length, choice.is_opposed),)
        forms = []
        for ligand, port in self.ligands:
            radii = atom_radii(ligand.molecule, head_of(ligand.molecule, port))
            length = port_length(ion, port.link.first, geometry)
            head = measure_head(port, ligand.forms[0].atoms, radii, length)
            serves = ligand.motif.name if len(self.ligands) > 1 else ""
            forms += [
                replace(f, serves=serves) for f in ions.chelate_forms(count, geometry, choice, head)
            ]
        return tuple(forms)

    def _molecule_forms(self) -> tuple[Geometry, ...]:
        adduct = self.adduct
        geometries = {adduct.places[atom]: name for atom, name in self.geometries.items()}
        restraints = list(find_restraints(adduct, geometries, self.choice))
        conformers = find_conformers(adduct, ConformerField(adduct.molecule, restraints))
        if not conformers:
            raise InputError(
                f"RDKit finds no geometry for {self.reactant}: check its rings and stereocentres"
            )
        if self.hand:
            conformers = of_hand(adduct, conformers, self.hand)
        heads = {atom for port in self.ports for atom in head_of(self.molecule, port)}
        turns = range(0, self.motif.degree, period(self.motif))
        return tuple(
            replace(form, hinges=find_hinges(self.molecule, form, ports))
            for form in choose_forms(self.molecule, adduct, conformers, self.sites, turns, heads)
            for ports in [list(filter(None, map(self.port_at, form.sites)))]
        )
