"""Read the order of the ports round each block off the coordinates, as seen from outside."""

from collections.abc import Iterator

import numpy as np

from cage_catalog.atoms.atoms import Atoms, Floats, unit
from cage_catalog.identify.graphs.budget import Budget, OverBudget
from cage_catalog.identify.graphs.embeddings import all_embeddings, one_embedding
from cage_catalog.identify.graphs.graph import BlockGraph
from cage_catalog.identify.structures.cutting import Cut
from cage_catalog.model.shape import Shape

_MOST_STEPS = 2_000_000


def shape_of_cut(atoms: Atoms, cut: Cut) -> tuple[Shape | None, bool]:
    """Return the map with the cut's numbers for its ports, and whether the atoms show it plainly.

    If they do not, it is the nearest map of the same graph. It is None if the graph is not planar.
    """
    mates = tuple(port ^ 1 for port in range(len(cut.owners)))
    seen = [Shape(turn, mates) for turn in _orders_seen(atoms, cut)]
    for shape in seen:
        if shape.size - len(cut.joints) + len(shape.faces) == 2:
            return shape, True
    graph = BlockGraph([[port // 2 for port in ports] for ports in cut.ports])
    if (first := one_embedding(graph)) is None:
        return None, False
    try:
        shapes = all_embeddings(graph, first, Budget(_MOST_STEPS))
    except OverBudget:
        shapes = [first]
    own = [port for ports in cut.ports for port in ports]
    turns = [
        tuple(own[turn] for _, turn in sorted(zip(own, hand, strict=True)))
        for shape in shapes
        for hand in (shape.turn, shape.back)
    ]
    best = max(turns, key=lambda turn: sum(np.sum(np.equal(turn, s.turn)) for s in seen))
    return Shape(best, mates), False


def _orders_seen(atoms: Atoms, cut: Cut) -> Iterator[tuple[int, ...]]:
    """Yield each port's next one clockwise: by where its bond lies, and by where it leads.

    The first is the true order unless the block is turned on its side, as a meridional metal is.
    """
    points = atoms.positions - atoms.centre
    centres = np.array([points[piece].mean(axis=0) for piece in cut.pieces])
    ports = range(len(cut.owners))
    near = np.array([points[list(cut.bonding(port ^ 1))].mean(axis=0) for port in ports])
    far = centres[[cut.owners[port ^ 1] for port in ports]]
    for ends in (0.7 * far + 0.3 * near, near, far):
        turn = [0] * len(ports)
        for centre, own in zip(centres, cut.ports, strict=True):
            ring = [own[place] for place in _clockwise(ends[own], unit(centre))]
            for place, port in enumerate(ring):
                turn[ring[place - 1]] = port
        yield tuple(turn)


def _clockwise(points: Floats, outwards: Floats) -> list[int]:
    """Order points as someone who looks back along a direction sees them."""
    offsets = points - points.mean(axis=0)
    across = unit(np.cross(outwards, offsets[0]))
    angles = np.arctan2(offsets @ across, offsets @ np.cross(across, outwards))
    return [int(place) for place in np.argsort(-angles)]
