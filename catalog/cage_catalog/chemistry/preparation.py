"""Turn the motifs that have a SMILES into blocks, by giving each port its group and its link."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import islice, product

from cage_catalog.chemistry.blocks import Block
from cage_catalog.chemistry.conformers.adduct import Port
from cage_catalog.chemistry.conformers.chelates import with_exit
from cage_catalog.chemistry.data.links import (
    CHELATES,
    DENTICITY,
    LINK_BETWEEN,
    METAL,
    Link,
    partners,
)
from cage_catalog.chemistry.reading.groups import Group, parse_group
from cage_catalog.chemistry.reading.ports import (
    Groups,
    infer_groups,
    likely_groups,
    unlikely_kinds,
    with_choices,
)
from cage_catalog.chemistry.reading.reactant import Reactant, all_readings, read_reactant
from cage_catalog.chemistry.reading.resolver import Resolver
from cage_catalog.chemistry.reading.ring import assign_ports
from cage_catalog.errors import InputError
from cage_catalog.model.colours import complement
from cage_catalog.model.motif import Motif
from cage_catalog.text.messages import at

_MOST_READINGS = 64
#: What a metal binds if its partner has no SMILES.
_USUAL_DONOR = "pyridine"


def prepare(motifs: Sequence[Motif], *, metal: Mapping[str, str] | None = None) -> dict[str, Block]:
    """Return the block of each motif that has a SMILES, by name.

    The motifs are prepared together, as each one's groups and forms depend on its partners.
    `metal` overrides geometries by motif name, or for every metal under the name "".

    Charges and ligands are kept as written if the ports allow. Otherwise a block is reduced to its
    parent, and its motif gets the parent's SMILES.
    """
    molecules = tuple(motif for motif in motifs if motif.smiles)
    return dict(_prepare(molecules, tuple(sorted((metal or {}).items()))))


@lru_cache(maxsize=32)
def _prepare(motifs: tuple[Motif, ...], metal: tuple[tuple[str, str], ...]) -> dict[str, Block]:
    given = {}
    for motif in (motif for motif in motifs if motif.groups):
        with at(f"motif {motif.name}"):
            given[motif.name] = tuple(map(parse_group, motif.groups))
    readings = [all_readings(motif.name, motif.smiles or "") for motif in motifs]
    parents = [read_reactant(motif.name, motif.smiles or "") for motif in motifs]
    likely = given if len(given) == len(motifs) else _likely(parents, given)
    usual = [parent.standard_smiles for parent in parents]
    flawed, fault = [], None
    for reactants in islice(product(*readings), _MOST_READINGS):
        try:
            blocks = _blocks(list(zip(motifs, reactants, strict=True)), given, likely, dict(metal))
            flaws = _flaws(blocks, likely)
        except InputError as error:
            if fault is None or [one.standard_smiles for one in reactants] == usual:
                fault = error
            continue
        flawed.append((flaws, blocks))
        if not any(flaws):
            break
    if fault and not flawed:
        raise fault
    return {
        block.motif.name: block for block in _with_heads(min(flawed, key=lambda one: one[0])[1])
    }


def _likely(parents: Sequence[Reactant], given: Groups) -> Groups:
    """Return the groups that would react if the blocks had no ports to fit, or none on an error."""
    named = {name: tuple(dict.fromkeys(Group(g.kind) for g in of)) for name, of in given.items()}
    try:
        return likely_groups(Resolver(parents, named, {}))
    except InputError:
        return {}


def _flaws(blocks: Sequence[Block], likely: Groups) -> tuple[int, int, int]:
    """Count what speaks against one reading of the blocks, the gravest first."""
    return (
        sum(block.is_crowded for block in blocks),
        sum(block.has_empty_site for block in blocks),
        sum(
            unlikely_kinds([site.group for site in block.sites], likely[block.motif.name])
            for block in blocks
            if block.motif.name in likely
        ),
    )


def _blocks(
    pairs: Sequence[tuple[Motif, Reactant]], given: Groups, likely: Groups, metal: Mapping[str, str]
) -> list[Block]:
    groups = infer_groups(pairs, given, likely)
    drawn = {
        one.name: str(one.precursor.choice)
        for _, one in pairs
        if one.precursor.choice and any(g == Group(METAL) for g in groups[one.name])
    }
    groups = with_choices(with_choices(groups, drawn), metal)
    kinds = [
        (colour, group.kind)
        for motif, _ in pairs
        for colour, group in zip(motif.ports, groups[motif.name], strict=True)
    ]
    blocks = []
    for motif, reactant in pairs:
        sites, isomers = assign_ports(reactant, motif, groups[motif.name])
        ports = [
            Port(site.match, _link(motif, colour, site.group.kind, kinds))
            for colour, site in zip(motif.ports, sites, strict=True)
        ]
        written = all_readings(motif.name, motif.smiles or "")[0].standard_smiles
        smiles = motif.smiles if reactant.standard_smiles == written else reactant.standard_smiles
        filled = replace(motif, smiles=smiles, groups=tuple(map(str, groups[motif.name])))
        blocks.append(Block(filled, reactant, tuple(sites), tuple(ports), isomers))
    return blocks


def _link(motif: Motif, colour: str, kind: str, kinds: list[tuple[str, str]]) -> Link:
    """Return the readiest link at a port. A partner without a SMILES is taken to be a usual one."""
    usual = _USUAL_DONOR if kind == METAL else partners(kind)[0]
    others = [other for own, other in kinds if own == complement(colour)] or [usual]
    links = [LINK_BETWEEN[kind, other] for other in partners(kind) if other in others]
    if not links:
        raise InputError(
            f"colour {colour} bonds the {kind} of motif {motif.name} to {others[0]}, "
            f"but {kind} reacts only with {', '.join(partners(kind))}"
        )
    if kind == METAL and len({DENTICITY[link.second.kind] for link in links}) > 1:
        raise InputError(
            f"colour {colour} of motif {motif.name} would bind {' and '.join(sorted({*others}))}, "
            "which take different numbers of its sites: give each a colour of its own"
        )
    return links[0]


def _with_heads(blocks: list[Block]) -> list[Block]:
    """Hand the chelates of each colour to their bare metals, at their exits if all have one."""
    ports = {block: list(block.ports) for block in blocks}
    held: dict[Block, dict[Block, int]] = {block: {} for block in blocks}
    chelates = [
        (colour, block, number)
        for block in sorted(blocks, key=lambda block: block.reactant.standard_smiles)
        for number, colour in enumerate(block.motif.ports)
        if block.kinds[number] in CHELATES
    ]
    for colour in dict.fromkeys(colour for colour, *_ in chelates):
        holders = [block for block in blocks if complement(colour) in block.motif.ports]
        exits = {
            (block, number): with_exit(
                block.molecule, port, [other.match for other in block.ports if other != port]
            )
            for own, block, number in chelates
            for port in [block.ports[number]]
            if own == colour
        }
        is_bare = holders and all(holder.is_bare for holder in holders)
        for (block, number), port in exits.items():
            if is_bare and all(each.exit for each in exits.values()):
                ports[block][number] = port
            for holder in holders:
                held[holder].setdefault(block, number)
    moved = {block: replace(block, ports=tuple(ports[block])) for block in blocks}
    return [
        replace(new, ligands=tuple((moved[one], ports[one][at]) for one, at in held[old].items()))
        if held[old] and old.is_bare
        else new
        for old, new in moved.items()
    ]
