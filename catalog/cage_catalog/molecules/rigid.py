"""Set rigid blocks on a cage's 3D layout, and move them until their bonds meet.

This source is copied into each exported stk file, so it takes plain data and needs only numpy.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from cage_catalog.model.superpose import Floats, best_rotation

Points = Sequence[Sequence[float]]

BOND_LENGTH = 1.45
_METAL_BOND_LENGTH = 2.05
_FITTING_ROUNDS = 60
_SETTLED = 0.005  # ångströms moved in one round
# How hard a block is drawn to its place in the layout, where each end of a bond pulls with 1.
_LAYOUT_PULL = 0.3


class Body(NamedTuple):
    """A rigid block, centred on the atoms that it keeps."""

    atoms: Floats
    #: Where each port's new bond starts.
    bonders: Floats
    #: The way each port's new bond points. 0 where ports share an atom, as on a bare metal.
    directions: Floats


def place_on_layout(
    bodies: Sequence[Body], port_mates: Sequence[int], *layout: Points
) -> tuple[Floats, Floats, float]:
    """Return each body's rotation and place, and the sum of the squared gaps that are left.

    `layout` is the centre of each motif, its outward normal, and the heading of each port.
    """
    centres, normals, headings = (np.array(points, dtype=float) for points in layout)
    mates = np.array(port_mates)
    owners = np.repeat(np.arange(len(bodies)), [len(body.bonders) for body in bodies])
    bonders = np.vstack([body.bonders for body in bodies])
    directions = np.vstack([body.directions for body in bodies])
    aimed = np.asarray(directions.any(axis=1))
    # A tip is where the atom at the other end of the bond should be.
    tips = bonders + directions * np.where(aimed[mates], BOND_LENGTH, _METAL_BOND_LENGTH)[:, None]
    arms = (bonders + tips) / 2
    bulges = -_sums(owners, unit(arms)) / np.bincount(owners)[:, None]
    facing = _outer(normals, bulges)
    turns = best_rotation(_sums(owners, _outer(unit(headings), unit(arms))) + facing / 2)
    span = np.linalg.norm(centres[owners] - centres[owners[mates]], axis=1).sum()
    places = centres * 2 * np.linalg.norm(arms, axis=1).sum() / max(span, 1e-9)

    points, holders = np.vstack([bonders, tips]), np.tile(owners, 2)
    partners = np.concatenate([mates + len(mates), mates])
    weights = np.concatenate([aimed[mates], aimed]).astype(float)[:, None]
    totals = _sums(holders, weights) + _LAYOUT_PULL
    own_mean = _sums(holders, weights * points) / totals
    for _ in range(_FITTING_ROUNDS):
        now = np.einsum("pij,pj->pi", turns[holders], points) + places[holders]
        goals = (now + now[partners]) / 2
        homes = centres * (places * centres).sum() / max((centres * centres).sum(), 1e-9)
        goal_mean = (_sums(holders, weights * goals) + _LAYOUT_PULL * homes) / totals
        pulls = _outer(weights * (goals - goal_mean[holders]), points)
        turns = best_rotation(_sums(holders, pulls) + facing + turns)
        before, places = places, goal_mean - np.einsum("bij,bj->bi", turns, own_mean)
        if np.abs(places - before).max() < _SETTLED:
            break
    return turns, places, float((weights * (now - goals) ** 2).sum())


def _outer(first: Floats, second: Floats) -> Floats:
    return first[:, :, None] * second[:, None, :]


def _sums(owners: Any, values: Floats) -> Floats:
    sums = np.zeros((owners.max() + 1, *values.shape[1:]))
    np.add.at(sums, owners, values)
    return sums


def unit(vectors: Floats) -> Floats:
    """Scale each vector to length 1, leaving zero vectors as they are."""
    return np.asarray(vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-6))
