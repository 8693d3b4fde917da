"""Make the ligands that form in the flask, such as the imine of an amine and 2-formylpyridine."""

from collections.abc import Container, Sequence
from dataclasses import replace
from itertools import product

from rdkit import Chem

from cage_catalog.chemistry.data.links import CHELATES, LINKS, METAL, Link
from cage_catalog.chemistry.graph import make_trans, sanitise
from cage_catalog.chemistry.reaction import End, Joint, react
from cage_catalog.chemistry.reading.reactant import Reactant, read_reactant
from cage_catalog.chemistry.reading.smiles import write_smiles
from cage_catalog.errors import InputError


def condensed(reactants: Sequence[Reactant], named: Container[str]) -> list[Reactant]:
    """Let a block with one reacting group cap its partners, if another block is a metal.

    The cap leaves the list. A block whose groups the user has named or numbered stays as it is.
    """
    result = list(reactants)
    for link in (link for link in LINKS if link.row.always):
        kinds = {link.first.kind, link.second.kind}
        free = [one for one in result if one.name not in named and not one.is_numbered]
        first, second = (
            [one for one in free if kinds.intersection(one.matches) == {side.kind}]
            for side in (link.first, link.second)
        )
        others = [one for one in result if one not in first + second]
        if not first or not second or not any(METAL in one.matches for one in others):
            continue
        for way, caps, partners in ((link, first, second), (link.reversed(), second, first)):
            if len(caps) == 1 == len(caps[0].likeliest(way.first.kind)):
                made = {one: _capped(one, caps[0], way) for one in partners}
                result = [made.get(one, one) for one in result if one not in caps]
                break
        else:
            _refuse_chelates(link, first, second)
    return result


def _capped(partner: Reactant, cap: Reactant, link: Link) -> Reactant:
    """Return the partner with the cap on each of its groups. The link starts from the cap."""
    groups, own = partner.likeliest(link.second.kind), cap.likeliest(link.first.kind)[0]
    joints = [Joint(link, End(place, own), End(0, group)) for place, group in enumerate(groups, 1)]
    made = react([partner.molecule, *[cap.molecule] * len(groups)], joints)
    sanitise(made.molecule)
    for bonds in made.bonds if link.order == Chem.BondType.DOUBLE else ():
        make_trans(made.molecule.GetBondBetweenAtoms(*bonds[0]))
    Chem.SetDoubleBondNeighborDirections(made.molecule)
    ligand = read_reactant(partner.name, write_smiles(made.molecule))
    parts = partner.precursor, cap.precursor
    note = (
        f"the {link.row.name} of {partner.standard_smiles} and {len(groups)} {cap.standard_smiles}"
    )
    notes, warnings = (
        (note, *parts[0].notes, *parts[1].notes),
        parts[0].warnings + parts[1].warnings,
    )
    return replace(ligand, precursor=ligand.precursor._replace(notes=notes, warnings=warnings))


def _refuse_chelates(link: Link, first: Sequence[Reactant], second: Sequence[Reactant]) -> None:
    """Refuse blocks that would make a chelate, when it is not clear which ligand they make."""
    for one, other in product(first, second):
        each = len(other.likeliest(link.second.kind))
        if _chelates(_capped(other, one, link)) > _chelates(other) + each * _chelates(one):
            raise InputError(
                f"{one} and {other} would condense to a chelate round the metal, in more than one "
                "way. Give one block with a single reacting group, or give each finished ligand as "
                "one SMILES, such as c1ccc(nc1)/C=N/c1ccc(cc1)/N=C/c1ccccn1"
            )


def _chelates(reactant: Reactant) -> int:
    return sum(len(reactant.matches.get(kind, [])) for kind in CHELATES)
