"""Any cage as an stk topology graph, in which each port has its own functional group.

stk's own cages give groups to edges by geometry, which can swap ports of different colours.
This source is copied into each exported file, so it takes plain data and needs only stk.
"""

from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np
import stk

from cage_catalog.model.superpose import Floats
from cage_catalog.molecules.rigid import Body, Points, place_on_layout, unit


class CageTopology(stk.TopologyGraph):  # type: ignore[misc]
    """Functional group k of `blocks[i]` is port k of motif i.

    Ports are numbered through the whole cage, and `mates` gives the one that each is bonded to.
    `centres` and outward `normals` are per motif, in any unit. `headings` has the direction in
    which each port's bond leaves. Edges are numbered in the order of their lower ports.
    """

    def __init__(
        self,
        blocks: Sequence[Any],
        mates: Sequence[int],
        centres: Points,
        normals: Points,
        headings: Points,
        reaction_factory: Any = None,
        optimizer: Any = None,
    ) -> None:
        owners = [i for i, b in enumerate(blocks) for _ in range(b.get_num_functional_groups())]
        lower = [port for port, mate in enumerate(mates) if port < mate]
        edge_of = {end: edge for edge, port in enumerate(lower) for end in (port, mates[port])}
        shapes = {block: _body(block) for block in set(blocks)}
        bodies = [shapes[block] for block in blocks]
        turns, places, misfit = place_on_layout(bodies, mates, centres, normals, headings)
        #: How far the bonds are from meeting, as a sum of squares. Better conformers lower it.
        self.misfit = misfit
        edges: list[list[int]] = [[] for _ in blocks]
        for port, owner in enumerate(owners):
            edges[owner].append(edge_of[port])
        vertices = [
            _Placed(i, body.atoms @ turns[i].T + places[i], edges[i])
            for i, body in enumerate(bodies)
        ]
        occupied: dict[Any, list[_Placed]] = {}
        for block, vertex in zip(blocks, vertices, strict=True):
            occupied.setdefault(block, []).append(vertex)
        super().__init__(
            building_block_vertices=occupied,
            edges=tuple(
                stk.Edge(edge, vertices[owners[port]], vertices[owners[mates[port]]])
                for edge, port in enumerate(lower)
            ),
            reaction_factory=reaction_factory or stk.GenericReactionFactory(),
            construction_stages=(),
            num_processes=1,
            optimizer=optimizer or stk.NullOptimizer(),
        )

    @staticmethod
    def _get_scale(building_block_vertices: Any, scale_multiplier: float) -> float:
        return 1.0

    def __repr__(self) -> str:
        return f"{type(self).__name__}()"


def ring_order(block: Any) -> list[int]:
    """List the block's groups in order round it, clockwise from the side where its core bulges."""
    body = _body(block)
    middle = body.bonders.mean(axis=0)
    across, along, _ = np.linalg.svd(body.bonders - middle)[2]
    if np.cross(across, along) @ middle < 0:
        along = -along
    angles = np.arctan2((body.bonders - middle) @ along, (body.bonders - middle) @ across)
    order = [int(group) for group in np.argsort(angles, kind="stable")]
    # A floppy block may be crumpled, so the shortest tour along its bonds has the last word.
    steps = _steps_between_groups(block)
    improved = True
    while improved:
        improved = False
        for i, j in combinations(range(1, len(order)), 2):
            before, first, last, after = order[i - 1], order[i], order[j], (order * 2)[j + 1]
            if (
                steps[before][last] + steps[first][after]
                < steps[before][first] + steps[last][after]
            ):
                order[i : j + 1] = order[i : j + 1][::-1]
                improved = True
    return order


class _Placed(stk.Vertex):  # type: ignore[misc]
    """A vertex that already knows where its atoms go, and which edge each group takes."""

    def __init__(self, id: int, atoms: Floats, edges: list[int]) -> None:
        super().__init__(id, atoms.mean(axis=0))
        self._atoms, self._edges = atoms, edges

    def clone(self) -> "_Placed":
        return _Placed(self.get_id(), self._atoms, self._edges)

    def place_building_block(self, building_block: Any, edges: Any) -> Floats:
        return self._atoms

    def map_functional_groups_to_edges(self, building_block: Any, edges: Any) -> dict[int, int]:
        return dict(enumerate(self._edges))


def _body(block: Any) -> Body:
    kept = set(block.get_core_atom_ids())
    atoms = block.get_position_matrix() - block.get_centroid(kept)
    groups = [sorted(group.get_placer_ids()) for group in block.get_functional_groups()]
    neighbours = _neighbours(block)
    directions = np.zeros((len(groups), 3))
    for direction, group in zip(directions, groups, strict=True):
        if groups.count(group) == 1:
            for atom in group:
                direction += unit(atoms[atom] - atoms[sorted(neighbours[atom] & kept)]).sum(axis=0)
    bonders = np.array([atoms[group].mean(axis=0) for group in groups])
    return Body(atoms, bonders, unit(directions))


def _neighbours(block: Any) -> list[set[int]]:
    neighbours: list[set[int]] = [set() for _ in range(block.get_num_atoms())]
    for bond in block.get_bonds():
        one, other = bond.get_atom1().get_id(), bond.get_atom2().get_id()
        neighbours[one].add(other)
        neighbours[other].add(one)
    return neighbours


def _steps_between_groups(block: Any) -> list[list[int]]:
    neighbours = _neighbours(block)
    groups = [list(group.get_placer_ids()) for group in block.get_functional_groups()]
    table = []
    for group in groups:
        steps, queue = dict.fromkeys(group, 0), list(group)
        for atom in queue:
            for other in neighbours[atom] - steps.keys():
                steps[other] = steps[atom] + 1
                queue.append(other)
        table.append([min(steps.get(atom, 0) for atom in other) for other in groups])
    return table
