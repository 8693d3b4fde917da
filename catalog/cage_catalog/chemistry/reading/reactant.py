"""A block's molecule, the groups on it, and which of them a chemist would expect to react."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

from rdkit import Chem

from cage_catalog.chemistry.data.links import (
    CHELATES,
    DENTICITY,
    GROUPS,
    METAL,
    PADDLEWHEEL,
    reacting_atoms,
    usual_side,
)
from cage_catalog.chemistry.data.metals import metal_data
from cage_catalog.chemistry.data.patterns import Match, compile_pattern, first_atoms
from cage_catalog.chemistry.metals.coordination import spare_sites
from cage_catalog.chemistry.reading.complexes import Reduction
from cage_catalog.chemistry.reading.groups import Group, compatible_groups, find_groups
from cage_catalog.chemistry.reading.smiles import Precursor, read_precursor, write_smiles
from cage_catalog.errors import InputError
from cage_catalog.model.motif import Motif
from cage_catalog.text.messages import quoted


@dataclass(frozen=True, eq=False)
class Reactant:
    """A motif's name, its SMILES as it was given, and one reading of that."""

    name: str
    smiles: str
    precursor: Precursor

    def __str__(self) -> str:
        return f"motif {self.name} ({quoted(self.smiles)})"

    @property
    def molecule(self) -> Chem.Mol:
        """Return the RDKit molecule, with all its hydrogens."""
        return self.precursor.molecule

    @cached_property
    def standard_smiles(self) -> str:
        """Return the canonical SMILES of the molecule."""
        return write_smiles(self.molecule)

    @cached_property
    def matches(self) -> dict[str, list[Match]]:
        """Return every group by its kind, for the kinds that the molecule has."""
        return {kind: found for kind in GROUPS if (found := find_groups(self.molecule, kind))}

    @property
    def kinds(self) -> list[str]:
        """Return the kinds of group that it has, without those that only rename another."""
        return [kind for kind in self.matches if not GROUPS[kind].kind_of]

    @property
    def inventory(self) -> str:
        """Return the groups in words, such as `3 aldehyde, 1 thiol`."""
        counts = (f"{len(compatible_groups(k, self.matches[k]))} {k}" for k in self.kinds)
        return ", ".join(counts) or "no reacting group"

    @property
    def metals(self) -> list[Chem.Atom]:
        """Return the metal atoms that would have ports."""
        return [self.molecule.GetAtomWithIdx(index) for (index,) in self.likeliest(METAL)]

    @cached_property
    def without_halides(self) -> "Reactant":
        """Return the reading in which its metals have lost their halides."""
        return read_reactant(self.name, self.smiles, Reduction.HALIDES)

    def paired(self) -> "Reactant | None":
        """Return the paddlewheel that a lone ion makes among acids, or None if it makes none."""
        ion = self.without_halides
        if ion.molecule.GetNumAtoms() > 1 or not any(metal_data(m).paddlewheel for m in ion.metals):
            return None
        pair = read_reactant(self.name, f"{ion.standard_smiles}.{ion.standard_smiles}").molecule
        notes = (*ion.precursor.notes, "two ions make a paddlewheel")
        return replace(self, precursor=Precursor(pair, notes=notes))

    def marks(self, match: Match) -> set[int]:
        """Return the atom-map numbers on a group."""
        return {self.molecule.GetAtomWithIdx(atom).GetAtomMapNum() for atom in match} - {0}

    def numbered(self, kind: str) -> list[Match]:
        """Return the groups of a kind that map numbers pick out.

        Of two groups that overlap, the one with more numbered atoms is meant. A SMILES with a
        number on every atom comes from a reaction scheme, and picks out nothing.
        """
        found = [match for match in self.matches.get(kind, []) if self._marked & set(match)]
        return compatible_groups(kind, sorted(found, key=lambda at: -len(self._marked & set(at))))

    @cached_property
    def _marked(self) -> set[int]:
        heavy = [atom for atom in self.molecule.GetAtoms() if atom.GetAtomicNum() > 1]
        marked = {atom.GetIdx() for atom in heavy if atom.GetAtomMapNum()}
        return set() if len(marked) == len(heavy) else marked

    @property
    def is_numbered(self) -> bool:
        """Return whether map numbers pick out any group."""
        return any(map(self.numbered, self.kinds))

    def likeliest(self, kind: str, needed: int = 2) -> list[Match]:
        """Return the groups of a kind that react. Reluctant ones do only to make up `needed`."""
        found = self.matches.get(kind, [])
        if kind == METAL:
            atoms = {match: self.molecule.GetAtomWithIdx(*match) for match in found}
            found = [match for match in found if spare_sites(atoms[match])] or found
            found = [match for match in found if not metal_data(atoms[match]).main_group] or found
        elif DENTICITY.get(kind) == 1:
            found = [match for match in found if not self.is_in_chelate(kind, match)] or found
        tiers = list(self._tiers(kind, found, finely=False))
        enough = (tier for tier in tiers if len(tier) >= needed)
        return self.numbered(kind) or next(enough, tiers[-1] if tiers else [])

    def is_in_chelate(self, kind: str, match: Match) -> bool:
        """Return whether a group's donor belongs to a chelate with more donors."""
        larger = (other for other in CHELATES if DENTICITY[other] > DENTICITY.get(kind, 9))
        taken = {
            a for k in larger for at in self.matches.get(k, []) for a in usual_side(k).bonders(at)
        }
        return not taken.isdisjoint(usual_side(kind).bonders(match))

    def choose(self, motif: Motif, groups: Sequence[Group]) -> list[tuple[Group, Match]]:
        """Return a group for each port, in no particular order. A metal serves several ports."""
        chosen = []
        for group, ports in Counter(groups).items():
            kind, found = group.kind, self._candidates(group, groups)
            choices = [self.likeliest(kind), self.likeliest(kind, ports), found]
            for choice in [*choices, *self._tiers(kind, found, finely=True)]:
                if choice and set(choice) <= set(found):
                    each = ports // len(choice) if kind in (METAL, PADDLEWHEEL) else 1
                    if each * len(choice) == ports:
                        chosen += [(group, match) for match in choice * each]
                        break
            else:
                raise InputError(self._miscount(motif, group, ports, len(found)))
        sites = {(group.kind, match) for group, match in chosen}
        if any(reacting_atoms(*one) & reacting_atoms(*two) for one, two in combinations(sites, 2)):
            raise InputError(f"two of the reacting groups of {self} share an atom")
        return chosen

    def _candidates(self, group: Group, groups: Sequence[Group]) -> list[Match]:
        """Return where a group can be. One that another port names by number is taken."""
        taken = {other.mark for other in groups if other.kind == group.kind and other.mark}
        return [
            match
            for match in self.matches.get(group.kind, [])
            for marks in [self.marks(match)]
            if (group.mark in marks if group.mark else not marks & taken)
        ]

    def _tiers(self, kind: str, found: list[Match], finely: bool) -> Iterator[list[Match]]:
        """Yield ever larger sets of the groups: the likeliest, then also the next likeliest."""
        reluctance = {match: self._reluctance(kind, match, finely) for match in found}
        for most in sorted(set(reluctance.values())):
            yield compatible_groups(kind, [match for match in found if reluctance[match] <= most])

    def _reluctance(self, kind: str, match: Match, finely: bool) -> tuple[bool, ...]:
        """Rank a group among those of its kind. Lower reacts sooner.

        `finely` also tells apart groups that all react, unless a motif has too few ports for them.
        """
        row = GROUPS[GROUPS[kind].kind_of or kind]
        is_fallback = (
            bool(row.fallback) and len(match) == compile_pattern(row.fallback).GetNumAtoms()
        )
        patterns = row.reluctant + row.slow * finely
        hindrances = [match[0] in first_atoms(self.molecule, pattern) for pattern in patterns]
        paths = self._paths_through(row.name, match[0]) if row.outer_first else []
        # An inner donor can join the outer ones if the ligand bends on both sides of it.
        is_held = finely or any(hindrances) or not all(map(self._is_flexible, paths))
        return self.is_in_chelate(kind, match), bool(paths) and is_held, is_fallback, *hindrances

    def _paths_through(self, kind: str, donor: int) -> list[Match]:
        """Return the paths to the other donors that have this one's ring between them."""
        rings = self.molecule.GetRingInfo().AtomRings()
        own = {atom for ring in rings if donor in ring for atom in ring}
        others = [atom for atom, *_ in self.matches[kind] if atom not in own]
        return [
            Chem.GetShortestPath(self.molecule, donor, end)
            for ends in combinations(others, 2)
            if own.intersection(Chem.GetShortestPath(self.molecule, *ends))
            for end in ends
        ]

    def _is_flexible(self, path: Match) -> bool:
        return not first_atoms(self.molecule, "[CX4;!R]").isdisjoint(path)

    def _miscount(self, motif: Motif, group: Group, ports: int, found: int) -> str:
        advice = ""
        if group.mark and not found:
            advice = f". Give one of its atoms the number {group.mark}, as in [NH2:{group.mark}]"
        elif found > ports and not group.mark:
            advice = f". To use only some, number them in the SMILES and write {group.kind}:1"
        return (
            f"{self} needs {ports} {group} group{'s' * (ports != 1)}, one for each such port "
            f"of {motif}, but has {found}{advice}"
        )


def read_reactant(name: str, smiles: str, reduction: Reduction = Reduction.PARENT) -> Reactant:
    """Read the SMILES of the motif with this name."""
    precursor = read_precursor(smiles, f"the SMILES of motif {name}", reduction)
    return Reactant(name, smiles.strip(), precursor)


def all_readings(name: str, smiles: str) -> list[Reactant]:
    """Return each molecule that a SMILES may mean, from the one that is nearest to the letter."""
    readings = [read_reactant(name, smiles, reduction) for reduction in Reduction]
    distinct: dict[str, Reactant] = {}
    for reading in filter(None, [*readings, readings[-1].paired()]):
        distinct.setdefault(reading.standard_smiles, reading)
    return list(distinct.values())
