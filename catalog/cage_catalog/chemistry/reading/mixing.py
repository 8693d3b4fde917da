"""Turn a list of SMILES into a base, whose ports are the groups that react."""

import re
from collections.abc import Mapping, Sequence
from string import ascii_lowercase, ascii_uppercase
from typing import NamedTuple

import networkx as nx

from cage_catalog.chemistry.data.links import METAL, PADDLEWHEEL
from cage_catalog.chemistry.data.metals import metal_data
from cage_catalog.chemistry.metals.coordination import free_ports
from cage_catalog.chemistry.metals.geometries import MetalChoice, parse_choice
from cage_catalog.chemistry.options import words
from cage_catalog.chemistry.reading.groups import Group, parse_group
from cage_catalog.chemistry.reading.ports import with_choices
from cage_catalog.chemistry.reading.reactant import Reactant, read_reactant
from cage_catalog.chemistry.reading.resolver import End, Resolver
from cage_catalog.chemistry.reading.ring import Site, sites_in_order
from cage_catalog.chemistry.reading.smiles import is_smiles
from cage_catalog.chemistry.reading.subcomponents import condensed
from cage_catalog.errors import InputError
from cage_catalog.model.base import MAX_NAME_LENGTH, Base
from cage_catalog.model.colours import SELF_BONDING, complement
from cage_catalog.model.motif import Motif
from cage_catalog.text.messages import at, quoted, suggestion, warn

_NUMBERS = dict(enumerate(["Mono", "Di", "Tri", "Tet", "Pent", "Hex"], 1))
_LABELS = "xyzwvutsrqponmlkjihgfedcbaXYZWVU"


class Mixed(NamedTuple):
    """A base made from SMILES, and what was assumed in reading each motif's, by name."""

    base: Base
    notes: dict[str, tuple[str, ...]]


def mix(
    smiles: Sequence[str],
    *,
    groups: Mapping[str, str | Sequence[str]] | None = None,
    metal: Mapping[str, str] | None = None,
) -> Mixed:
    """Return the base whose motifs A, B, C and so on are these molecules.

    Its name and colours depend on the ports alone, so that like mixtures share their cages. A
    block that only caps a ligand gets no motif. A `CageWarning` names any stereochemistry lost.
    `groups` names the kinds of group that react on a motif. `metal` overrides geometries by motif
    name, or for every metal under the name "".
    """
    if not 1 <= len(smiles) <= len(ascii_uppercase):
        raise InputError(f"a mixture has 1 to {len(ascii_uppercase)} blocks, not {len(smiles)}")
    names = list(ascii_uppercase[: len(smiles)])
    reactants = [read_reactant(*pair) for pair in zip(names, smiles, strict=True)]
    groups, metal = groups or {}, metal or {}
    for name in [*groups, *filter(None, metal)]:
        if name not in names:
            raise InputError(
                f"{quoted(name)} is not a motif.{suggestion(name, names)} "
                f"The blocks are {', '.join(names)}, in the order of their SMILES"
            )
    named = {name: _parse_groups(name, listed) for name, listed in groups.items()}
    choices = {
        name: parse_choice(text) for name in names if (text := metal.get(name, metal.get("")))
    }
    choices |= {name: g.choice for name, of in named.items() for g in of if g.choice}
    resolver = Resolver(condensed(reactants, named), named, choices)
    _check(resolver)
    rings = {
        name: sites_in_order(one, list(resolver.groups(name)))
        for name, one in resolver.reactants.items()
    }
    chosen = with_choices({n: tuple(s.group for s in ring) for n, ring in rings.items()}, metal)
    colours, motifs, notes = _colours(rings, resolver.links), [], {}
    for name, reactant in resolver.reactants.items():
        ports = tuple(colours[name, site.group.kind] for site in rings[name])
        kinds, labels = tuple(map(str, chosen[name])), _labels(ports, rings[name])
        motifs.append(Motif(name, ports, None, reactant.standard_smiles, kinds, labels))
        notes[name] = reactant.precursor.notes + reactant.precursor.warnings
        for warning in reactant.precursor.warnings:
            warn(str(reactant), warning)
    return Mixed(Base(_base_name(motifs), tuple(motifs)), notes)


def looks_like_smiles(text: str) -> bool:
    """Return whether text is meant as a SMILES, valid or not, and not as a base or a file."""
    if re.search(r"\((\+-|-)?\w+(:\w+)?,|\.(toml|json|mot|txt)$", text):
        return False
    return is_smiles(text) or bool(re.search(r"[\[=#@]|[cCn]\d|[cC]{2}[(\d]|CC", text))


def _parse_groups(name: str, listed: str | Sequence[str]) -> tuple[Group, ...]:
    with at(f"motif {name}"):
        return tuple(map(parse_group, words(listed)))


def _check(resolver: Resolver) -> None:
    """Refuse a mixture in which a block reacts with nothing, and say what might be meant."""
    reactants = list(resolver.reactants.values())
    idle = [one for one in reactants if not any(resolver.groups(one.name))]
    if not idle:
        return
    if full := [one for one in idle if one.kinds == [METAL] and not _has_free_site(one)]:
        raise InputError(
            f"the metal of {full[0]} has no free site: leave out the ligands that it will lose"
        )
    kinds = {kind for one in reactants for kind in one.matches}
    advice = ""
    if len(reactants) == 1:
        advice = ". Give each block as an argument of its own"
    elif any(one.molecule.GetNumAtoms() == 1 and not one.matches for one in idle):
        advice = ". Only transition metals, lanthanides, actinides, Al, Ga and In count as metals"
    elif any(not metal_data(m).single for one in idle for m in one.metals):
        advice = ". This metal binds only chelates"
    elif PADDLEWHEEL in kinds and "acid" not in kinds:
        advice = ". Two ions are a paddlewheel, which binds acids: give one ion for other ligands"
    elif kinds >= {METAL, "acid"} and PADDLEWHEEL not in kinds:
        advice = ". Carboxylates bind a capped metal, or a paddlewheel such as [Cu+2].[Cu+2]"
    what = f"motif {idle[0].name} has no partner" if resolver.links else "these blocks cannot react"
    raise InputError(
        f"{what}: " + "; ".join(f"{one} has {one.inventory}" for one in reactants) + advice
    )


def _has_free_site(reactant: Reactant) -> bool:
    metals = reactant.without_halides.metals
    return any(free_ports(metal, sites, MetalChoice()) for metal in metals for sites in (1, 2))


def _colours(rings: Mapping[str, Sequence[Site]], links: nx.Graph) -> dict[End, str]:
    """Colour the kinds of group on each block: a, b and so on, in the order in which they come."""
    colours: dict[End, str] = {}
    letters = iter(ascii_lowercase)
    for name, ring in rings.items():
        kinds = [site.group.kind for site in ring]
        for kind in sorted(set(kinds), key=lambda kind: (-kinds.count(kind), kind)):
            start = name, kind
            if start not in colours:
                colours[start] = SELF_BONDING * links.has_edge(start, start) + next(letters)
                for known, reached in nx.bfs_edges(links, start):
                    colours[reached] = complement(colours[known])
    return colours


def _labels(ports: Sequence[str], ring: Sequence[Site]) -> tuple[str, ...]:
    """Label the ports of each colour, if no symmetry of the molecule makes them all alike."""
    labels = []
    for colour, site in zip(ports, ring, strict=True):
        alike = [other.symmetry_class for c, other in zip(ports, ring, strict=True) if c == colour]
        classes = list(dict.fromkeys(sorted(alike, key=lambda one: (-alike.count(one), one))))
        labels.append(_LABELS[classes.index(site.symmetry_class)] if classes[1:] else "")
    return tuple(labels)


def _base_name(motifs: Sequence[Motif]) -> str:
    """Return `Tet-Di` for blocks with four ports and two, and `Tet-Di_xy` if the two differ."""
    words = (
        _NUMBERS.get(motif.degree, f"Ports{motif.degree}")
        + "_" * bool(motif.labels)
        + "".join(motif.labels)
        for motif in motifs
    )
    return "-".join(words)[:MAX_NAME_LENGTH]
