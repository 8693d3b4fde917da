"""Join placed blocks into one structure, by the reaction at each of the cage's bonds."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from cage_catalog.chemistry.blocks import Block
from cage_catalog.chemistry.conformers.adduct import Port
from cage_catalog.chemistry.conformers.chelates import head_of
from cage_catalog.chemistry.data.links import LINK_BETWEEN, PADDLEWHEEL, Link, partners
from cage_catalog.chemistry.reaction import DoubledBondError, End, Joint, Product, react
from cage_catalog.errors import InputError
from cage_catalog.model.cagemap import CageMap
from cage_catalog.model.geometry import Geometry
from cage_catalog.molecules.structure import Structure
from cage_catalog.molecules.vectors import turn_towards


class _Placed(NamedTuple):
    """A port of the cage: its motif, its place on that, and the block in its pose."""

    motif: int
    place: int
    block: Block
    form: Geometry

    @property
    def port(self) -> Port:
        """Return the port of the block that the form has at this place."""
        port = self.block.port_at(self.form.sites[self.place])
        assert port  # a recipe has checked its forms
        return port


def join(cage: CageMap, by_name: Mapping[str, Block], placed: Sequence[Geometry]) -> Structure:
    """Drop the atoms that leave, and bond each group to the group of its mate."""
    blocks = [by_name[cage.motif(index).name] for index in range(cage.size)]
    ports = [
        _Placed(index, port - cage.ports(index).start, blocks[index], placed[index])
        for port, index in enumerate(cage.owners)
    ]
    # A metal comes second.
    pairs = [sorted(bond, key=lambda end: ports[end].port.is_on_metal) for bond in cage.bonds]
    links, ends = port_links(cage, by_name), [End(one.motif, one.port.match) for one in ports]
    pairs.sort(key=lambda pair: sorted(ends[port] for port in pair))
    try:
        joints = [Joint(links[one], ends[one], ends[other]) for one, other in pairs]
        product = react([block.molecule for block in blocks], joints)
    except DoubledBondError as error:
        names = sorted({cage.motif(end.part).name for end in error.args[0][1:]})
        raise InputError(
            "this cage cannot be made of these blocks: a loop or a parallel bond at "
            f"{' and '.join(names)} would join two atoms twice, or an atom to itself"
        ) from None
    structure = Structure(
        product.molecule,
        sources=[blocks[index].molecule.GetAtomWithIdx(atom) for index, atom in product.numbers],
        motifs=[index for index, _ in product.numbers],
        points=np.array([placed[index].atoms[atom] for index, atom in product.numbers]),
        new={way for made in product.bonds for bond in made for way in (bond, bond[::-1])},
        port_atoms=[{product.numbers[one.motif, a] for a in one.port.bonders} for one in ports],
    )
    for (one, other), made in zip(pairs, product.bonds, strict=True):
        if links[one].is_dative:
            _coordinate(structure, product, ports[one], ports[other], made)
    return structure


def port_links(cage: CageMap, blocks: Mapping[str, Block]) -> list[Link]:
    """Find the link at each port of the cage, with that port's side first."""
    kinds = [kind for index in range(cage.size) for kind in blocks[cage.motif(index).name].kinds]
    for port, mate in cage.bonds:
        if (kinds[port], kinds[mate]) not in LINK_BETWEEN:
            first, second = (cage.motif(cage.owners[end]).name for end in (port, mate))
            raise InputError(
                f"the cage bonds the {kinds[port]} of motif {first} (colour {cage.colours[port]}) "
                f"to the {kinds[mate]} of motif {second}, but {kinds[port]} reacts only with "
                + ", ".join(partners(kinds[port]))
            )
    return [LINK_BETWEEN[kind, kinds[mate]] for kind, mate in zip(kinds, cage.mates, strict=True)]


def _coordinate(
    structure: Structure,
    product: Product,
    ligand: _Placed,
    metal: _Placed,
    made: Sequence[tuple[int, int]],
) -> None:
    """Give each donor its site on the metal, and turn a chelate to face its sites."""
    goals = np.array(metal.block.anchors(metal.form, metal.place))
    made = made[::-1] if ligand.port.flipped else made
    if len(made) > 1:
        ends, points = [made[0][0], made[-1][0]], structure.points
        head = [(ligand.motif, atom) for atom in head_of(ligand.block.molecule, ligand.port)]
        moved = [product.numbers[atom] for atom in head if atom in product.numbers]
        if moved := ends if PADDLEWHEEL in metal.block.kinds else moved:
            pivot, axis = (
                np.array(at[ligand.place]) for at in (ligand.form.tips, ligand.form.directions)
            )
            points[moved] = turn_towards(points[moved], pivot, axis, points[ends], goals[[0, -1]])
        elif (points[ends[1]] - points[ends[0]]) @ (goals[-1] - goals[0]) < 0:
            goals = goals[::-1]
    for (donor, atom), goal in zip(made, goals, strict=True):
        structure.anchors[atom, donor] = goal
        structure.geometries[atom] = metal.block.geometries[structure.sources[atom].GetIdx()]
