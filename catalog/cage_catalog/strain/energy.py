"""The energy of a cage's poses, and its gradient.

It is the mean over bonds of |u + v|² + 4 |gap|² / ℓ², which is the strain squared, and of
k² (cos φ − cos φ₀)² for a hinge with torsion φ, which is the twist squared. A repulsion between the
skeletons of blocks that are not bonded can be added.
"""

from cage_catalog.jit import inline, inner
from cage_catalog.strain.arrays import (
    BOND_LENGTH,
    COSINE,
    POSE_WIDTH,
    STIFFNESS,
    Bodies,
    MapArrays,
    Placed,
)
from cage_catalog.strain.overlap import repulsion
from cage_catalog.strain.vectors import (
    ZERO,
    Floats,
    Vector,
    add_to_row,
    along,
    cross,
    dot,
    minus,
    rotated,
    row,
    set_row,
)


@inline
def tip_of(cage: MapArrays, placed: Placed, port: int) -> Vector:
    """Return where a port's tip lies."""
    return along(row(placed.centres, cage.owner[port]), row(placed.arms, port), 1.0)


@inner
def energy(cage: MapArrays, bodies: Bodies, placed: Placed, repel: bool, gradient: Floats) -> float:
    """Move the blocks to `placed.poses`, and return the energy, with its gradient by the poses."""
    poses, bonds = placed.poses, len(cage.mate) // 2
    for block in range(len(cage.motif)):
        _move(cage, bodies, placed, block)
    total, twist, spring = 0.0, 0.0, 4 / placed.lengths[BOND_LENGTH] ** 2
    for port in range(len(cage.mate)):
        mate, block = cage.mate[port], cage.owner[port]
        direction = row(placed.directions, port)
        bend = along(direction, row(placed.directions, mate), 1.0)
        gap = minus(tip_of(cage, placed, port), tip_of(cage, placed, mate))
        total += (dot(bend, bend) + spring * dot(gap, gap)) / 2
        add_to_row(placed.slopes, block, gap, 2 * spring)
        torque = along(cross(direction, bend), cross(row(placed.arms, port), gap), spring)
        add_to_row(placed.torques, block, torque, 2.0)
        stiffness = placed.hinges[port, STIFFNESS] + placed.hinges[mate, STIFFNESS]
        if stiffness > 0:
            own, other = row(placed.hinges, port), row(placed.hinges, mate)
            miss = dot(own, other) - placed.hinges[port, COSINE] - placed.hinges[mate, COSINE]
            twist += (stiffness * miss) ** 2 / 2
            add_to_row(placed.torques, block, cross(own, other), 2 * stiffness**2 * miss)
    total += twist
    placed.twist[0] = twist / bonds
    if repel:
        total += repulsion(cage, bodies, placed)[0]
    for block in range(len(cage.motif)):
        at = POSE_WIDTH * block
        w, axis = poses[at + 3], (poses[at + 4], poses[at + 5], poses[at + 6])
        torque = along(ZERO, row(placed.torques, block), 2 / (bonds * (w * w + dot(axis, axis))))
        slope = along(ZERO, row(placed.slopes, block), 1 / bonds)
        gradient[at], gradient[at + 1], gradient[at + 2] = slope
        gradient[at + 3] = -dot(torque, axis)
        gradient[at + 4], gradient[at + 5], gradient[at + 6] = along(cross(torque, axis), torque, w)
    return total / bonds


@inline
def _move(cage: MapArrays, bodies: Bodies, placed: Placed, block: int) -> None:
    poses, at, matrices = placed.poses, POSE_WIDTH * block, placed.matrices
    w, i, j, k = poses[at + 3], poses[at + 4], poses[at + 5], poses[at + 6]
    s = 2 / (w * w + i * i + j * j + k * k)
    top = 3 * block
    set_row(matrices, top, (1 - s * (j * j + k * k), s * (i * j - k * w), s * (i * k + j * w)))
    set_row(matrices, top + 1, (s * (i * j + k * w), 1 - s * (i * i + k * k), s * (j * k - i * w)))
    set_row(matrices, top + 2, (s * (i * k - j * w), s * (j * k + i * w), 1 - s * (i * i + j * j)))
    set_row(placed.centres, block, (poses[at], poses[at + 1], poses[at + 2]))
    set_row(placed.slopes, block, ZERO)
    set_row(placed.torques, block, ZERO)
    offset = bodies.first_port[placed.body[block]] - cage.first[block]
    for port in range(cage.first[block], cage.first[block + 1]):
        tip, direction = row(bodies.tips, offset + port), row(bodies.directions, offset + port)
        set_row(placed.hinges, port, rotated(matrices, block, row(bodies.hinges, offset + port)))
        for column in (STIFFNESS, COSINE):
            placed.hinges[port, column] = bodies.hinges[offset + port, column]
        set_row(placed.arms, port, rotated(matrices, block, tip))
        set_row(placed.directions, port, rotated(matrices, block, direction))
