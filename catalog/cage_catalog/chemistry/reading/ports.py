"""Give each port of a base its group, where a motif has only a SMILES."""

from collections.abc import Mapping, Sequence
from itertools import product
from math import prod

from cage_catalog.chemistry.data.links import (
    DENTICITY,
    GROUPS,
    LINK_BETWEEN,
    METAL,
    Link,
)
from cage_catalog.chemistry.metals.coordination import held_donors, spare_sites
from cage_catalog.chemistry.metals.geometries import parse_choice
from cage_catalog.chemistry.reading.groups import Group
from cage_catalog.chemistry.reading.reactant import Reactant
from cage_catalog.chemistry.reading.resolver import Resolver
from cage_catalog.chemistry.reading.ring import sites_in_order
from cage_catalog.errors import InputError
from cage_catalog.model.colours import colour_key, complement
from cage_catalog.model.motif import Motif

Groups = dict[str, tuple[Group, ...]]
Blocks = Sequence[tuple[Motif, Reactant]]

_MAX_CHOICES = 5000
_ADVICE = "name the groups with `groups` in the base, or with --groups MOTIF=GROUP,GROUP"


def likely_groups(resolver: Resolver) -> Groups:
    """Return the groups that react on each block, in their order round it."""
    return {
        name: tuple(site.group for site in sites_in_order(one, [*resolver.groups(name)]))
        for name, one in resolver.reactants.items()
        if any(resolver.groups(name))
    }


def infer_groups(blocks: Blocks, given: Groups, likely: Groups) -> Groups:
    """Return the groups of every motif, by name. They are the `likely` ones if the ports allow.

    Otherwise each colour stands for one kind of group. A choice of kinds fits if the two colours of
    each bond react, and each SMILES has the groups that its ports ask for. Of those that fit, one
    that uses every group of its kinds comes first, then one whose donors keep their protons, and
    then one with chelates. A tie is an error.
    """
    given = _mixed_colours([motif for motif, _ in blocks], likely) | given
    unknown = [(motif, reactant) for motif, reactant in blocks if motif.name not in given]
    colours = {colour for motif, _ in unknown for colour in motif.ports}
    bonds = sorted({min(c, complement(c), key=colour_key) for c in colours})
    options = [_options(colour, blocks, given) for colour in bonds]
    if prod(map(len, options)) > _MAX_CHOICES:
        raise InputError(f"the blocks could react in too many ways: {_ADVICE}")
    trials = {}
    for links in product(*options):
        kinds = {complement(c): link.second.kind for c, link in zip(bonds, links, strict=True)}
        kinds |= {colour: link.first.kind for colour, link in zip(bonds, links, strict=True)}
        groups = tuple(tuple(Group(kinds[c]) for c in motif.ports) for motif, _ in unknown)
        faults, rank = _judge(unknown, groups, likely)
        dative = [link for link in links if link.is_dative]
        anions = sum(bool(link.first.charged or link.second.charged) for link in dative)
        trials[groups] = faults, (*rank, anions, -sum(len(link.bonds) for link in dative))
    faults, best = min(trials.values(), key=lambda trial: (len(trial[0]), trial[1]))
    if faults:
        raise InputError(faults[0])
    names = [motif.name for motif, _ in unknown]
    fitting = [dict(zip(names, g, strict=True)) for g in trials if trials[g] == ([], best)]
    if len(fitting) > 1:
        raise InputError(
            f"the blocks could react in {len(fitting)} ways. Choose one, such as\n  "
            + "\n  ".join(map(_as_flags, fitting[:3]))
        )
    return given | fitting[0]


def unlikely_kinds(groups: Sequence[Group], likely: Sequence[Group]) -> int:
    """Count the kinds of group on a block that the resolver would not have chosen."""
    return len({group.kind for group in groups} - {group.kind for group in likely})


def with_choices(groups: Groups, metal: Mapping[str, str]) -> Groups:
    """Return the groups with metals' geometries overridden, by motif name or all under no name."""
    holders = [name for name, of in groups.items() if any(group.kind == METAL for group in of)]
    result = dict(groups)
    for name, text in sorted(metal.items()):
        choice = parse_choice(text)
        if name not in holders and (name or not holders):
            whose = f"motif {name} has no" if name else "no block has a"
            raise InputError(f"{whose} metal whose geometry could be {choice}")
        for holder in [name] if name else holders:
            result[holder] = tuple(
                group._replace(choice=choice) if group.kind == METAL else group
                for group in groups[holder]
            )
    return result


def _mixed_colours(motifs: Sequence[Motif], likely: Groups) -> Groups:
    """Return the likely groups for the motifs of each colour that stands for several kinds."""
    found: Groups = {}
    for colour in {colour for motif in motifs for colour in motif.ports}:
        holders = {motif: likely.get(motif.name, ()) for motif in motifs if colour in motif.ports}
        fit = all(motif.ports == (colour,) * len(groups) for motif, groups in holders.items())
        if fit and len({group.kind for groups in holders.values() for group in groups}) > 1:
            found |= {motif.name: groups for motif, groups in holders.items()}
    return found


def _judge(
    blocks: Blocks, groups: Sequence[Sequence[Group]], likely: Groups
) -> tuple[list[str], tuple[int, int]]:
    """Return why these groups do not fit, and a rank in which lower is likelier."""
    faults, unlikely, partly_used = [], 0, 0
    for (motif, reactant), wanted in zip(blocks, groups, strict=True):
        unlikely += unlikely_kinds(wanted, likely.get(motif.name, ()))
        try:
            used = {match for _, match in reactant.choose(motif, wanted)}
        except InputError as error:
            faults.append(str(error))
            continue
        kinds = {group.kind for group in wanted}
        partly_used += sum(not used.issuperset(reactant.matches[kind]) for kind in kinds)
    return faults, (unlikely, partly_used)


def _options(colour: str, blocks: Blocks, given: Groups) -> list[Link]:
    """Return the links that a colour can make with its complement."""
    other = complement(colour)
    pairs = product(_kinds(colour, blocks, given), _kinds(other, blocks, given))
    links = [
        LINK_BETWEEN[a, b]
        for a, b in pairs
        if (a, b) in LINK_BETWEEN and (colour != other or a == b)
    ]
    holders = [(m, reactant) for m, reactant in blocks if {colour, other} & set(m.ports)]
    for motif, reactant in holders:
        ports = sum(port in (colour, other) for port in motif.ports)
        if reactant.metals and DENTICITY.keys().isdisjoint(reactant.kinds):
            room = sum(map(spare_sites, reactant.metals))
            links = [link for link in links if link.denticity * ports <= room] or links
            if not any(map(held_donors, reactant.metals)) or reactant.paired():
                links = [link for link in links if not link.row.needs_cap]
    if not links:
        raise InputError(
            f"no known reaction bonds {colour} to {other} with the groups at hand: "
            + "; ".join(f"{reactant} has {reactant.inventory}" for _, reactant in holders)
        )
    return links


def _kinds(colour: str, blocks: Blocks, given: Groups) -> list[str]:
    """Return the kinds that a colour can be. If no SMILES has it, that is any kind."""
    holders = [(motif, reactant) for motif, reactant in blocks if colour in motif.ports]
    unknown = [reactant for motif, reactant in holders if motif.name not in given]
    if unknown or not holders:
        return [kind for kind in GROUPS if all(kind in one.kinds for one in unknown)]
    motif, _ = holders[0]
    return [given[motif.name][motif.ports.index(colour)].kind]


def _as_flags(groups: Mapping[str, Sequence[Group]]) -> str:
    return " ".join(f"--groups {name}={','.join(map(str, of))}" for name, of in groups.items())
