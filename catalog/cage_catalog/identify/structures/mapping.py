"""Find the base that `predict` gives to a cage's blocks, and the cage's map in that base."""

import shlex
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from string import ascii_uppercase

import numpy as np
from rdkit import Chem

from cage_catalog.atoms.atoms import Atoms
from cage_catalog.atoms.elements import SYMBOLS
from cage_catalog.chemistry.data.links import METAL, PADDLEWHEEL
from cage_catalog.chemistry.data.metals import ion_data
from cage_catalog.chemistry.preparation import prepare
from cage_catalog.chemistry.reading.mixing import mix
from cage_catalog.errors import InputError
from cage_catalog.identify.structures.cutting import Cut
from cage_catalog.identify.structures.metals import geometry
from cage_catalog.identify.structures.precursors import Precursor, colouring, smiles_of
from cage_catalog.model.base import Base
from cage_catalog.model.cagemap import CageMap
from cage_catalog.model.canonical import port_map
from cage_catalog.model.shape import Shape, shape_of
from cage_catalog.model.signature import decode, encode

#: A block this many times as rare as a near twin is taken for that twin.
_RARE = 10


@dataclass(frozen=True)
class Kind:
    """The copies of one block: their places in the cut, and one that reads as most do."""

    pieces: list[int]
    typical: Precursor


@dataclass(frozen=True)
class Request:
    """The arguments of `mix`, and so of `cages predict`."""

    smiles: list[str]
    groups: dict[str, list[str]]
    metal: dict[str, str]

    @property
    def command(self) -> str:
        """Write the command, in which DB stands for the catalogue."""
        groups = (("--groups", f"{name}={','.join(each)}") for name, each in self.groups.items())
        metals = (("--metal", f"{name}={text}") for name, text in self.metal.items())
        flags = (word for pair in (*groups, *metals) for word in pair)
        return shlex.join(["cages", "predict", "DB", *self.smiles, *flags])


def kinds_of_block(atoms: Atoms, cut: Cut, precursors: Sequence[Precursor]) -> list[Kind]:
    """Group the pieces by block. Metals come first, and then the blocks with most ports."""
    grouped: dict[tuple[int, ...], list[int]] = {}
    for number, each in enumerate(precursors):
        grouped.setdefault(each.kind, []).append(number)
    kinds: list[Kind] = []
    for pieces in sorted(grouped.values(), key=len, reverse=True):
        votes = Counter(precursors[piece].smiles for piece in pieces)
        copies = (precursors[piece] for piece in pieces)
        kind = Kind(pieces, max(copies, key=lambda one: (votes[one.smiles], one.smiles)))
        if sound := next((other for other in kinds if _is_damaged(kind, other)), None):
            sound.pieces.extend(pieces)
        else:
            kinds.append(kind)

    def place(kind: Kind) -> tuple[bool, int, int, str]:
        ports = kind.typical.groups
        is_metal = any(not atoms.metals.isdisjoint(cut.bonding(port)) for port in ports)
        return not is_metal, -len(ports), min(port % 2 for port in ports), kind.typical.smiles

    return sorted(kinds, key=place)


def _is_damaged(rare: Kind, common: Kind) -> bool:
    """Tell whether a few blocks are likelier to be poor copies of a common one than new ones."""
    sizes = [kind.typical.molecule.GetNumAtoms() for kind in (rare, common)]
    return (
        len(rare.pieces) * _RARE <= len(common.pieces)
        and len(rare.typical.groups) == len(common.typical.groups)
        and abs(sizes[0] - sizes[1]) <= sizes[1] / 10
        and min(sizes) > 2
    )


def map_of(
    atoms: Atoms, cut: Cut, shape: Shape, precursors: Sequence[Precursor], kinds: list[Kind]
) -> tuple[CageMap, Request]:
    """Return the cage, with its motifs in the order of the pieces, and how to ask for its base.

    Raises:
        InputError: `predict` cannot read these blocks with the ports that they have here.
    """
    if len(kinds) > len(ascii_uppercase):
        raise InputError(f"there are {len(kinds)} different blocks")
    errors = []
    for request in _requests(atoms, cut, kinds):
        try:
            base = mix(request.smiles, groups=request.groups, metal=request.metal).base
            return _in_base(base, shape, precursors, kinds), request
        except InputError as error:
            errors.append(error)
    raise errors[1]


def as_stored(cage: CageMap, atoms: Atoms) -> tuple[CageMap, Atoms]:
    """Number a cage's motifs, and its atoms' blocks, as its signature does."""
    stored = decode(cage.base, encode(cage))
    image = port_map(*(shape_of(one).canonical(one.kinds).orders[0] for one in (cage, stored)))
    places = [stored.owners[image[cage.ports(place)[0]]] for place in range(cage.size)]
    return stored, replace(atoms, blocks={a: places[block] for a, block in atoms.blocks.items()})


def _requests(atoms: Atoms, cut: Cut, kinds: list[Kind]) -> Iterator[Request]:
    """Yield ever more exact requests: the bare blocks, then their groups, then the very atoms."""
    named = dict(zip(ascii_uppercase, kinds, strict=False))
    metal = {name: text for name, kind in named.items() if (text := _unusual(atoms, cut, kind))}
    plain = Request([kind.typical.smiles for kind in kinds], {}, metal)
    groups = {name: [_group(cut, p) for p in kind.typical.groups] for name, kind in named.items()}
    yield plain
    yield replace(plain, groups=groups)
    smiles, marks = [], {}
    for name, kind in named.items():
        molecule, marks[name] = Chem.Mol(kind.typical.molecule), groups[name][:]
        for place, own in enumerate(kind.typical.groups.values()):
            if marks[name][place] not in (METAL, PADDLEWHEEL):
                molecule.GetAtomWithIdx(own[0]).SetAtomMapNum(place + 1)
                marks[name][place] += f":{place + 1}"
        smiles.append(smiles_of(molecule))
    yield Request(smiles, marks, metal)


def _group(cut: Cut, port: int) -> str:
    link = cut.joints[port // 2].link
    assert link is not None
    return link.row.groups[port % 2]


def _unusual(atoms: Atoms, cut: Cut, kind: Kind) -> str:
    """Return the `--metal` that a block needs, or "" if its metal has the geometry of the table."""
    ports = [port for port in kind.typical.groups if _group(cut, port) == METAL]
    metals = {atom for port in ports for atom in cut.bonding(port)}
    if len(metals) != 1:
        return ""
    (metal,), donors = metals, [atom for port in ports for atom in cut.bonding(port ^ 1)]
    if len(donors) < len(atoms.skeleton[metal]):  # it has caps, and its ports are cis unless told
        directions = atoms.directions(metal, donors)
        is_opposed = bool(np.any(directions @ directions.T < -0.8)) and len(donors) == len(ports)
        return {2: "trans", 3: "mer"}.get(len(donors), "") * is_opposed
    ion = ion_data(SYMBOLS[atoms.elements[metal]], atoms.charges.get(metal))
    seen = geometry(atoms, metal)
    return "" if seen == ion.geometry(min(len(cut.bonding(ports[0] ^ 1)), 3)) else seen


def _in_base(
    base: Base, shape: Shape, precursors: Sequence[Precursor], kinds: list[Kind]
) -> CageMap:
    """Turn each block until its groups lie on the ports that the base gives them."""
    if len(base.motifs) != len(kinds):
        raise InputError("one of the blocks would only cap another")
    blocks, motifs, rings = prepare(base.motifs), {}, {}
    for number, (motif, kind) in enumerate(zip(base.motifs, kinds, strict=True)):
        colours = colouring(blocks[motif.name].molecule)
        firsts = [site.match[0] for site in blocks[motif.name].sites]
        is_uniform = len(set(motif.labelled_ports)) == 1
        for piece in kind.pieces:
            own = precursors[piece]
            ring = shape.vertices[shape.owners[min(own.groups)]]
            if len(ring) != motif.degree:
                raise InputError(f"{motif.smiles} has {len(ring)} ports here, not {motif.degree}")
            fitting = (
                turned
                for ours, theirs in zip(own.colours[::-1], colours[::-1], strict=True)
                for turned in (ring[start:] + ring[:start] for start in range(len(ring)))
                if all(
                    theirs[first] in (ours[atom] for atom in own.groups[port])
                    for first, port in zip(firsts, turned, strict=True)
                )
            )
            # A damaged copy has other colours, as has a metal that is read without some ligands.
            is_metal = is_uniform and motif.groups[0].startswith((METAL, PADDLEWHEEL))
            is_free = is_metal or (is_uniform and own.kind != kind.typical.kind)
            motifs[piece], rings[piece] = number, ring if is_free else next(fitting, [])
            if not rings[piece]:
                raise InputError(
                    f"{motif.smiles} binds by other groups than the motif {motif} has, or has "
                    "them in another order, as it does with its other face outside"
                )
    ports = [port for piece in sorted(rings) for port in rings[piece]]
    place = {port: number for number, port in enumerate(ports)}
    mates = tuple(place[shape.mates[port]] for port in ports)
    return CageMap(base, tuple(motifs[piece] for piece in sorted(motifs)), mates)
