"""The arrays that the kernels of the fit read and write."""

from typing import NamedTuple

import numpy as np

from cage_catalog.model.cagemap import CageMap
from cage_catalog.strain.vectors import Floats, Ints

#: A block's variables: its position, then a quaternion (w, x, y, z) of any length.
POSE_WIDTH = 7
#: The number of steps that L-BFGS remembers.
MEMORY = 5
_PAIRS_PER_POINT = 20


class MapArrays(NamedTuple):
    """A cage's map, with a drawing of it on the unit sphere.

    The drawing's nodes are the blocks, then the bonds, then the faces.
    """

    motif: Ints  # for each block
    first: Ints  # for each block its first port, then the number of ports
    owner: Ints  # for each port, its block
    mate: Ints  # for each port
    bond: Ints  # for each port, the node of its bond
    face: Ints  # for each port, the node of the face on the left of a walk that leaves by it
    nodes: Floats


class Bodies(NamedTuple):
    """The rigid bodies of a mixture: each form of each motif, in each of its distinct turns.

    The turns of a form are consecutive. A body's tips have their mean at the origin, and the
    outside of the cage is towards +z. Arrays of points hold those of all bodies, end to end.
    """

    turns: Ints  # for each body, how many turns its form has
    swaps: Ints  # for each body, the start and end of the bodies that one block may take instead
    first_port: Ints  # for each body and one more, where it starts in `tips` and `directions`
    first_point: Ints  # likewise in `skeleton`
    first_sphere: Ints  # likewise in `spheres`
    tips: Floats
    directions: Floats
    hinges: Floats  # a `Hinge` for each port, with its stiffness in radians
    skeleton: Floats
    spheres: Floats
    middle: Floats  # for each body, the mean of its skeleton
    radius: Floats  # for each body, how far its skeleton reaches from `middle`
    room: Floats  # for each body, how far apart two blocks that are bonded to it can be held


class Placed(NamedTuple):
    """A cage's blocks in space, as the last evaluation of the energy left them."""

    body: Ints  # for each block
    poses: Floats  # POSE_WIDTH numbers for each block
    matrices: Floats  # three rows for each block
    centres: Floats  # for each block, the mean of its tips
    middles: Floats  # for each block, the mean of its skeleton
    arms: Floats  # for each port, from its block's centre to its tip
    directions: Floats  # for each port
    hinges: Floats  # for each port, as in `Bodies`
    points: Floats  # for each block, equally many rows for its skeleton
    listed_points: Floats  # `points` when `pairs` was made
    pairs: Ints  # two rows of `points` that are near each other
    pair_count: Ints  # one number, which is negative if `pairs` is out of date
    slopes: Floats  # for each block, the energy's gradient by its position
    torques: Floats  # and by a rotation about its centre
    twist: Floats  # one number: the part of the energy that is due to the hinges
    lengths: Floats  # indexed by BOND_LENGTH and CONTACT


#: The ℓ of the formula for strain, and the distance within which two skeletons repel.
BOND_LENGTH, CONTACT = 0, 1
#: The columns of `hinges` that follow the pointer.
STIFFNESS, COSINE = 3, 4


class Scratch(NamedTuple):
    """Working space for the search and its minimiser."""

    vectors: Floats  # rows as long as `Placed.poses`
    steps: Floats  # MEMORY such rows
    changes: Floats  # the change in the gradient over each of those steps
    weights: Floats  # two rows of MEMORY numbers
    energies: Floats  # for each choice of forms
    rays: Floats  # for each node of the drawing
    best_body: Ints
    best_poses: Floats


def map_arrays(cage: CageMap) -> MapArrays:
    """Copy a map into arrays. `lay_out` fills in the bonds, the faces and the drawing."""
    motif = np.array(cage.motifs, np.int64)
    degrees = np.array([each.degree for each in cage.base.motifs])[motif]
    ports = len(cage.mates)
    return MapArrays(
        motif=motif,
        first=np.concatenate([[0], degrees.cumsum()]).astype(np.int64),
        owner=np.arange(cage.size, dtype=np.int64).repeat(degrees),
        mate=np.array(cage.mates, np.int64),
        bond=np.empty(ports, np.int64),
        face=np.full(ports, -1, np.int64),
        nodes=np.zeros((ports + 2, 3)),  # by Euler's formula
    )


def placed_arrays(cage: MapArrays, most_points: int) -> Placed:
    """Allocate for a cage whose skeletons have at most this many points each."""
    size, ports = len(cage.motif), len(cage.mate)
    centres, middles, slopes, torques = np.zeros((4, size, 3))
    return Placed(
        body=np.zeros(size, np.int64),
        poses=np.zeros(size * POSE_WIDTH),
        matrices=np.zeros((3 * size, 3)),
        centres=centres,
        middles=middles,
        arms=np.zeros((ports, 3)),
        directions=np.zeros((ports, 3)),
        hinges=np.zeros((ports, 5)),
        points=np.zeros((size * most_points, 3)),
        listed_points=np.zeros((size * most_points, 3)),
        pairs=np.empty((size * most_points * _PAIRS_PER_POINT, 2), np.int64),
        pair_count=np.full(1, -1, np.int64),
        slopes=slopes,
        torques=torques,
        twist=np.zeros(1),
        lengths=np.zeros(2),
    )


def scratch_arrays(cage: MapArrays, choices: int) -> Scratch:
    """Allocate for a search among this many choices of forms."""
    size = len(cage.motif)
    vectors, steps, changes = np.zeros((3, MEMORY, size * POSE_WIDTH))
    return Scratch(
        vectors=vectors,
        steps=steps,
        changes=changes,
        weights=np.zeros((2, MEMORY)),
        energies=np.zeros(choices),
        rays=np.zeros_like(cage.nodes),
        best_body=np.zeros(size, np.int64),
        best_poses=np.zeros(size * POSE_WIDTH),
    )
