"""The head of a chelate: the flat, rigid part of a ligand that its metal holds.

A chelate cannot turn about its bonds to the metal, so a fit counts the head as part of the metal,
and the port lies on the single bond that joins the head to the rest of the ligand.
"""

import math
from collections.abc import Sequence

import numpy as np
from rdkit import Chem

from cage_catalog.chemistry.conformers.adduct import Adduct, Port
from cage_catalog.chemistry.conformers.search import Conformer
from cage_catalog.chemistry.data.patterns import Match
from cage_catalog.chemistry.graph import branch, neighbours
from cage_catalog.chemistry.metals.geometries import DELTA, LAMBDA
from cage_catalog.chemistry.metals.ions import Head
from cage_catalog.chemistry.symmetry import mirror_atoms
from cage_catalog.model.geometry import Point
from cage_catalog.model.superpose import Floats


def with_exit(molecule: Chem.Mol, port: Port, others: Sequence[Match]) -> Port:
    """Give a chelate the one bond that leads to the other groups, if there is just one."""
    head = set(port.match) - set(port.link.first.leavers(port.match))
    rings = [set(ring) for ring in molecule.GetRingInfo().AtomRings()]
    while fused := [ring for ring in rings if ring & head and not ring <= head]:
        head.update(*fused)
    elsewhere = {atom for match in others for atom in match}
    exits = [
        (atom, beyond)
        for atom in sorted(head)
        for beyond in neighbours(molecule, atom)
        if beyond not in head and elsewhere.intersection(branch(molecule, atom, beyond))
    ]
    if len(exits) != 1 or head & elsewhere:
        return port
    first, *_, last = port.bonders
    steps = Chem.GetDistanceMatrix(molecule)[exits[0][0]]
    return port._replace(exit=exits[0], flipped=bool(steps[last] < steps[first]))


def head_of(molecule: Chem.Mol, port: Port) -> list[int]:
    """Return the atoms on the chelate's side of its exit, or none if it has no exit."""
    return branch(molecule, port.exit[1], port.exit[0]) if port.exit else []


def measure_head(
    port: Port, atoms: Sequence[Point], radii: dict[int, float], length: float
) -> Head:
    """Measure a chelate in a conformer, as if a metal were bound to it at this bond length.

    `radii` has the van der Waals radius of each atom of the head.
    """
    positions, donors = np.array(atoms), port.bonders
    inner, outer = positions[donors[0]], positions[donors[-1]]
    across, middle = (inner - outer) / math.dist(inner, outer), (inner + outer) / 2
    away = positions[[atom for arc in port.arcs for atom in arc[1:-1]]].mean(axis=0) - middle
    away -= across * (away @ across)
    away /= np.linalg.norm(away)
    local = (positions - middle) @ np.array([away, across, np.cross(away, across)]).T
    # Slide the metal along the bisector, to where its bonds are nearest to their length.
    depths = np.arange(0, length, 0.001)
    misses = np.hypot(local[donors, :1] + depths, local[donors, 1:2]) - length
    local[:, 0] += depths[(misses**2).sum(axis=0).argmin()]
    in_plane = tuple(map(tuple, local[donors, :2].tolist()))
    if not port.exit:
        return Head(in_plane, (float(local[donors, 0].mean()), 0), (1, 0), ())
    tip, beyond = local[list(port.exit), :2]
    spheres = tuple((*local[atom], radius) for atom, radius in radii.items())
    return Head(in_plane, tuple(tip), tuple((beyond - tip) / math.dist(tip, beyond)), spheres)


def of_hand(adduct: Adduct, conformers: list[Conformer], hand: str) -> list[Conformer]:
    """Return the conformers, or their mirror images, in which a capped metal has this hand."""
    chelates = [[donors[0], donors[-1]] for donors in adduct.guests if len(donors) > 1][:2]
    reflection = mirror_atoms(adduct.molecule)
    images = [Conformer(energy, -at[reflection]) for energy, at in conformers if reflection]
    right = [one for one in conformers + images if _hand(*one.positions[chelates]) == hand]
    return sorted(right, key=lambda one: one.energy) or conformers


def _hand(first: Floats, second: Floats) -> str:
    """Return the hand of an octahedral metal, from the places of the donors of two chelates."""
    one, other = first[1] - first[0], second[1] - second[0]
    twist = (second.mean(axis=0) - first.mean(axis=0)) @ np.cross(one, other) * (one @ other)
    return DELTA if twist < 0 else LAMBDA
