"""Models in Å for static/viewer.js: a cage in its fitted shape, or a molecule's atoms."""

import math
from collections.abc import Sequence
from functools import partial
from itertools import combinations
from typing import Any

from cage_catalog.atoms.record import Molecule
from cage_catalog.cage import Cage
from cage_catalog.drawing import palette
from cage_catalog.errors import CatalogueError
from cage_catalog.model.cagemap import CageMap
from cage_catalog.model.geometry import Geometry, Point, Pose, mean_point
from cage_catalog.model.mixture import Mixture, forms_of, placed_blocks

_ELEMENTS = {
    **{"H": "#e9edf1", "B": "#f0a8a0", "C": "#6b7683", "N": "#2f62d6", "O": "#e0301e"},
    **{"F": "#7fc860", "Si": "#d9b98a", "P": "#f08a24", "S": "#e6c414", "Cl": "#2fae3e"},
    **{"Br": "#a03a28", "I": "#84309c", "Se": "#e69f00"},
}
_METALS = {"Cu": "#c87533", "Fe": "#b8481c", "Pd": "#0e8f87", "Pt": "#8d84b8"}
_OTHER_METAL = "#b060a8"
# A fit keeps no elements or bonds. These lengths, in Å, tell them well enough for a picture.
_HYDROGEN_RADIUS, _LONGEST_BOND, _LONGEST_TO_METAL = 1.3, 2.1, 2.7

#: A page builds no molecule whose blocks have more atoms than this.
MOST_ATOMS = 3000

_Path = list[Point]


def fitted_model(
    cage_map: CageMap, mixture: Mixture, poses: Sequence[Pose] | None, cavity: float
) -> dict[str, Any]:
    """Return the blocks of a fit in their motifs' colours, with a sphere in the cavity.

    Poses that are not stored are found by fitting the cage again, which gives the same result.
    """
    blocks = placed_blocks(cage_map, forms_of(mixture), poses or _refit(cage_map, mixture))
    colours, tags = palette.motif_colours(cage_map.base), palette.label_tags(cage_map.base)
    tips, centre = [tip for b in blocks for tip in b.tips], mean_point([b.centre for b in blocks])
    # Rods thicken with the blocks, and a little with the cage, which is drawn smaller.
    reach = sum(math.dist(tip, b.centre) for b in blocks for tip in b.tips) / len(tips)
    width = max(0.2 * reach, 0.3) * (cage_map.size / 10) ** 0.16
    if any(block.atoms for block in blocks):
        width = max(0.42, 0.028 * max(math.dist(tip, centre) for tip in tips))
    balls, sticks = [], []
    for index, block in enumerate(blocks):
        colour = colours[cage_map.motif(index).name]
        hubs, bonds, arms = _framework(block) if block.atoms else _rods(block)
        balls += [
            {"at": at, "radius": width * (1.9 if block.atoms else 1.35), "colour": colour}
            for at in hubs
        ]
        for port, arm in zip(cage_map.ports(index), arms, strict=True):
            bonds.append([*arm, mean_point([tips[port], tips[cage_map.mates[port]]])])
            if label := cage_map.labels[port]:
                text, paint = tags[label]
                balls.append(
                    {"at": mean_point(arm[-2:]), "radius": width, "colour": paint, "tag": text}
                )
        sticks += [{"path": path, "width": round(width, 2), "colour": colour} for path in bonds]
    return _upright(balls, sticks, centre) | {"cavity": cavity}


def _rods(block: Geometry) -> tuple[list[Point], list[_Path], list[_Path]]:
    """Return the balls, inner sticks and arms of a block that is only tips and directions."""
    arms = arms_of(block)
    return [arms[0][0]] * (len(arms) != 2), [], arms


def _framework(block: Geometry) -> tuple[list[Point], list[_Path], list[_Path]]:
    """Return the lone atoms, the bonds and the arms of a molecule, without its hydrogens."""
    atoms = [(x, y, z) for x, y, z, radius in block.spheres if radius > _HYDROGEN_RADIUS]
    bonds = [[*pair] for pair in combinations(atoms, 2) if math.dist(*pair) < _LONGEST_BOND]
    bonded = {atom for bond in bonds for atom in bond}
    lone = [atom for atom in atoms if atom not in bonded]
    bonds += [
        [ion, at] for ion in lone for at in atoms if 0 < math.dist(ion, at) < _LONGEST_TO_METAL
    ]
    arms = [[min(atoms or [block.centre], key=partial(math.dist, tip))] for tip in block.tips]
    return lone, bonds, arms


def built_molecule(cage: Cage, mixture: Mixture | None) -> Molecule:
    """Build and measure a molecule as `cages build` does, if it is not too large for a page."""
    from cage_catalog.molecules.describe import describe_cage  # slow to import

    return describe_cage(cage, mixture, MOST_ATOMS)


def atom_model(molecule: Molecule) -> dict[str, Any]:
    """Return a molecule as sticks in the colours of its elements, with a ball on each metal."""
    from cage_catalog.atoms.elements import SYMBOLS  # slow to import

    assert molecule.record
    atoms = molecule.atoms
    at, elements = atoms.positions.tolist(), [SYMBOLS[number] for number in atoms.elements]
    colours = [_ELEMENTS.get(e) or _METALS.get(e, _OTHER_METAL) for e in elements]
    balls = [{"at": at[atom], "radius": 0.75, "colour": colours[atom]} for atom in atoms.metals]
    sticks = [
        {
            "path": [at[atom], mean_point([at[one], at[other]])],
            "width": 0.26 if "H" in (elements[one], elements[other]) else 0.5,
            "colour": colours[atom],
        }
        for one, other in atoms.bonds
        for atom in (one, other)
    ]
    return _upright(balls, sticks, tuple(atoms.centre)) | {
        "cavity": molecule.record.cavity,
        "atoms": len(at),
        "elements": dict(sorted(zip(elements, colours, strict=True))),
    }


def arms_of(block: Geometry) -> list[_Path]:
    """Return, for each port, a line from the block's middle through an elbow to the tip.

    Its last stretch runs in the port's direction, so a linker shows its bend.
    """
    reach = sum(math.dist(tip, block.centre) for tip in block.tips) / len(block.tips) or 1.5
    lean = math.hypot(*mean_point(block.directions))
    # The arms of a wide block meet in a V. Those of a narrow one would meet too far away.
    length = reach / math.sqrt(1 - lean**2) if lean < 0.75 else 0.7 * reach
    elbows = [
        (x - length * a, y - length * b, z - length * c)
        for (x, y, z), (a, b, c) in zip(block.tips, block.directions, strict=True)
    ]
    return [[mean_point(elbows), elbow, tip] for elbow, tip in zip(elbows, block.tips, strict=True)]


def _refit(cage_map: CageMap, mixture: Mixture) -> Sequence[Pose]:
    from cage_catalog.strain.fitting import fit_cage  # slow to import

    fit = fit_cage(cage_map, forms_of(mixture))
    if fit is None:
        raise CatalogueError("this fit cannot be repeated: `cages verify` audits the file")
    return fit.poses


def _upright(balls: list[dict[str, Any]], sticks: list[Any], centre: Point) -> dict[str, Any]:
    """Move a model to the origin, and turn it so that its most distinctive axis is vertical."""
    import numpy as np

    points = np.array([point for stick in sticks for point in stick["path"]]) - centre
    spread, axes = np.linalg.eigh(points.T @ points)
    axes = axes[:, [1, 2, 0] if spread[2] - spread[1] > spread[1] - spread[0] else [2, 0, 1]]
    axes[:, 2] *= np.sign(np.linalg.det(axes))  # a rotation, so that a chiral cage keeps its hand

    def placed(points: Any) -> Any:
        return ((np.array(points) - centre) @ axes).round(2).tolist()

    return {
        "balls": [ball | {"at": placed(ball["at"])} for ball in balls],
        "sticks": [stick | {"path": placed(stick["path"])} for stick in sticks],
    }
