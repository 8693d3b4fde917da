"""Find and name each distinct cage in a file of atoms."""

import os
from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import replace

from cage_catalog.atoms.atoms import Atoms
from cage_catalog.atoms.crystal import Crystal, assemble
from cage_catalog.atoms.files.formats import MAX_STRUCTURE_BYTES, read_content
from cage_catalog.atoms.files.read import read_listings
from cage_catalog.atoms.ions import hill_formula
from cage_catalog.errors import InputError, LimitError
from cage_catalog.identify.structures import contents
from cage_catalog.identify.structures.contents import Copies
from cage_catalog.identify.structures.cutting import Cut
from cage_catalog.identify.structures.metals import without_weak_ligands
from cage_catalog.identify.structures.naming import name_molecule
from cage_catalog.identify.structures.results import FoundCage
from cage_catalog.model.signature import encode
from cage_catalog.molecules.build import MAX_ATOMS
from cage_catalog.parsing.text import decode
from cage_catalog.store.connect import StrPath
from cage_catalog.text.messages import counted, located, warn


def find_cages(file: StrPath | bytes) -> list[FoundCage]:
    """Return the cages of a file, or of its content, the largest first."""
    name = "the input" if isinstance(file, bytes) else os.fspath(file)
    text = decode(read_content(file, name, MAX_STRUCTURE_BYTES), name).text
    found, absences = [], []
    try:
        for crystal in map(assemble, read_listings(text)):
            cages = _merged(_cages_in(crystal))
            found += [replace(cage, file=name) for cage in cages]
            absences += [_absence(crystal)] * (not cages or bool(crystal.networks))
    except (InputError, LimitError) as error:
        raise type(error)(located(name, error)) from None
    if not found:
        raise InputError(located(name, f"there is no cage: {absences[0]}"))
    for absence in dict.fromkeys(absences):
        warn(name, f"part of it is no cage: {absence}")
    return sorted(_merged((cage, False) for cage in found), key=lambda cage: -cage.atoms)


def _absence(crystal: Crystal) -> str:
    if crystal.networks:
        cell = sum((network.composition for network in crystal.networks), Counter[str]())
        return f"the atoms form an endless network, with {hill_formula(cell)} in each cell"
    largest = max(crystal.molecules, key=len, default=None)
    formula = f"The largest is {hill_formula(largest.composition)}" if largest else "It has only H"
    return f"no molecule has a ring of blocks. {formula}"


def _cages_in(crystal: Crystal) -> Iterator[tuple[FoundCage, bool]]:
    """Yield a cage for each set of copies, and whether the set has it in both hands."""
    groups = contents.copies_among(crystal.molecules)
    cages: list[tuple[Copies, FoundCage, Atoms, list[Atoms]]] = []
    for group in groups:
        if len(group.molecules[0]) > MAX_ATOMS:
            raise LimitError(f"a molecule has more atoms than the limit, {MAX_ATOMS:,}")
        atoms, ligands = without_weak_ligands(group.molecules[0])
        found, cut = name_molecule(atoms)
        if group.macrocycles > 1 or _is_assembled(cut):
            cages.append((group, found, atoms, ligands))
    taken = {id(molecule) for group, *_ in cages for molecule in group.molecules}
    left_out = contents.tally(m for m in crystal.molecules if id(m) not in taken)
    for group, _, _, ligands in cages:
        left_out += contents.tally(ligands * len(group.molecules))
    rings = [molecule for group in groups for molecule in group.molecules]
    for group, found, atoms, ligands in cages:
        first, notes = group.molecules[0], [*crystal.notes]
        if ligands:
            listed = ", ".join(f"{n} {formula}" for formula, n in contents.tally(ligands).items())
            notes.append(f"the weak ligands on its metals were left out: {listed}")
        partners = contents.threaded(first, rings, crystal.cell)
        others = [m for m in crystal.molecules if m is not first and m not in partners]
        if partners:
            others_text = counted(len(partners), "other molecule")
            message = f"it is interlocked with {others_text}. All else here is of it alone"
            message = "; ".join(filter(None, [found.message, message]))
            found = replace(found, reason="interlocked", message=message)
        found = replace(
            _warned(found, *notes),
            copies=len(group.molecules),
            inside=dict(contents.tally(contents.inside(atoms, others, crystal.cell))),
            left_out=dict(left_out.most_common()),
        )
        yield found, group.has_both_hands


def _is_assembled(cut: Cut | None) -> bool:
    """Tell a ring that assembles itself, such as a square, from a crown ether or a porphyrin."""
    links = [joint.link for joint in cut.joints] if cut else []
    return any(link and (link.is_dative or link.row.always) for link in links)


def _merged(cages: Iterator[tuple[FoundCage, bool]]) -> list[FoundCage]:
    """Add up the copies of cages that differ only in conformation or in hand."""
    merged: dict[Hashable, FoundCage] = {}
    for cage, has_both_hands in cages:
        mirror = cage.map.mirrored() if cage.map else None
        key = (
            frozenset(encode(hand) for hand in (cage.map, mirror) if hand),
            *sorted((smiles.replace("@", ""), count) for smiles, count in cage.blocks),
            *(cage.molecule.formula, cage.molecule.point_group, cage.reason),
        )
        if first := merged.get(key):
            identities = {(one.signature, one.blocks, one.isomer) for one in (first, cage)}
            has_both_hands |= len(identities) > 1
            cage = replace(first, copies=first.copies + cage.copies)
        is_racemic = has_both_hands and cage.molecule.chiral
        merged[key] = _warned(cage, "the file has both mirror images") if is_racemic else cage
    return list(merged.values())


def _warned(cage: FoundCage, *warnings: str) -> FoundCage:
    all_of_them = tuple(dict.fromkeys([*cage.molecule.warnings, *warnings]))
    return replace(cage, molecule=replace(cage.molecule, warnings=all_of_them))
