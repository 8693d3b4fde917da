"""Drive torsions through their likely angles, with the arms of a symmetric block in step."""

import math
import random
from collections.abc import Iterator
from itertools import product

from cage_catalog.chemistry.conformers.adduct import Adduct
from cage_catalog.chemistry.conformers.torsions import Rotor, with_torsion
from cage_catalog.chemistry.symmetry import symmetry
from cage_catalog.model.superpose import Floats

_SEED = 1


def drive(
    start: Floats, rotors: list[Rotor], image: dict[int, int], linker: bool, most: int
) -> Iterator[Floats]:
    """Yield coordinates for all settings of the rotors, or for a seeded sample of `most`.

    Rotors that the symmetry `image` exchanges move together. A linker's also move apart.
    """
    orbits = _orbits(rotors, image)
    # The arms may be turned copies of each other, or alternate with their mirror images.
    plans = [(orbits, 1)] + [(orbits, -1)] * any(len(orbit) % 2 == 0 for orbit in orbits)
    if linker and len(plans) > 1:
        plans.append(([[rotor] for orbit in orbits for rotor in orbit], 1))
    for plan, sign in plans:
        for setting in _settings([orbit[0].values for orbit in plan], most // len(plans)):
            positions = start
            for orbit, angle in zip(plan, setting, strict=True):
                for step, rotor in enumerate(orbit):
                    positions = with_torsion(positions, rotor, angle * sign**step)
            yield positions


def _settings(values: list[tuple[int, ...]], most: int) -> list[tuple[int, ...]]:
    if math.prod(map(len, values)) <= most:
        return list(product(*values))
    chance = random.Random(_SEED)
    # Most bonds of a long chain are trans, and that is the first angle of each.
    return [
        tuple(
            angles[0] if chance.random() < step / most else chance.choice(angles)
            for angles in values
        )
        for step in range(most, 0, -1)
    ]


def least_turn(adduct: Adduct) -> tuple[range, dict[int, int]]:
    """Return the shifts of the ports that are symmetries, and each atom's image under the least."""
    ports = [set(atoms) for atoms in adduct.port_atoms]
    for shift in range(1, len(ports)):
        if image := symmetry(adduct.molecule, ports, ports[shift:] + ports[:shift]):
            return range(0, len(ports), shift), image
    return range(1), {}


def _orbits(rotors: list[Rotor], image: dict[int, int]) -> list[list[Rotor]]:
    """Group the rotors that a symmetry exchanges, and give them matching torsion atoms."""
    waiting = {frozenset(rotor.atoms[1:3]): rotor for rotor in rotors}
    orbits = []
    while waiting:
        atoms = next(iter(waiting.values())).atoms
        orbits.append(orbit := list[Rotor]())
        while rotor := waiting.pop(frozenset(atoms[1:3]), None):
            orbit.append(rotor._replace(atoms=atoms if atoms[1] == rotor.atoms[1] else atoms[::-1]))
            atoms = tuple(image.get(atom, atom) for atom in atoms)
    return orbits
