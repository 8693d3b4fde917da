"""The rigid geometry of a building block, and its pose in a cage. Lengths are in Å."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from cage_catalog.errors import InputError

Point = tuple[float, float, float]
#: A centre and a van der Waals radius.
Sphere = tuple[float, float, float, float]
#: A unit quaternion: w, x, y, z.
Rotation = tuple[float, float, float, float]
#: A unit pointer across a port's direction, a stiffness in degrees, and the best cosine of the
#: angle to the partner's pointer. One side of a bond gives the last two, and the other has zeros.
Hinge = tuple[float, float, float, float, float]
FREE_HINGE: Hinge = (0.0, 0.0, 0.0, 0.0, 0.0)

_CARBON_RADIUS = 1.7
_BEAD_SPACING = 1.5
_MAX_BEADS_IN_LINE = 8
# 120.004 or 51.43 is taken for a flat block's angle, rounded.
_ANGLE_TOLERANCE = 0.01


@dataclass(frozen=True)
class Geometry:
    """One rigid form of a block, in any frame.

    Attributes:
        tips: For each port, in the order of `Motif.ports`, where its bond is made. That order
            is clockwise as seen from outside the cage, so it says which face is outside.
        directions: For each port, the unit vector along which its bond leaves.
        skeleton: Points along the paths between the ports, without hydrogens and side chains.
            No other block may pass through them.
        spheres: All the bulk that the block has in the cage. It bounds the cavity and windows.
        atoms: The conformer's coordinates, if the block is a molecule.
        sites: For each port, the atoms of its reacting group, as indices into `atoms`.
        energy: The conformer's energy above the lowest, in kcal/mol.
        serves: For a metal's form that carries one ligand's chelates, that ligand's motif, without
            which a cage cannot have this form. Otherwise "".
        meridional: Whether it is a meridional metal that is offered beside the facial one.
        hinges: For each port, how its bond would rather be turned. Without them, all turn freely.
    """

    tips: tuple[Point, ...]
    directions: tuple[Point, ...]
    skeleton: tuple[Point, ...] = ()
    spheres: tuple[Sphere, ...] = ()
    atoms: tuple[Point, ...] = ()
    sites: tuple[tuple[int, ...], ...] = ()
    energy: float = 0.0
    serves: str = ""
    meridional: bool = False
    hinges: tuple[Hinge, ...] = ()

    @property
    def centre(self) -> Point:
        """Return the mean of the tips."""
        return mean_point(self.tips)

    @property
    def angle(self) -> float | None:
        """Return the mean angle between neighbouring directions in degrees, or None for a cap."""
        chord = [math.dist(*pair) for pair in _neighbours(self.directions)]
        angles = [math.degrees(2 * math.asin(min(length / 2, 1))) for length in chord]
        return sum(angles) / len(angles) if angles else None

    @property
    def span(self) -> float | None:
        """Return the mean distance between neighbouring tips, or None for a cap."""
        spans = [math.dist(*pair) for pair in _neighbours(self.tips)]
        return sum(spans) / len(spans) if spans else None

    def reordered(self, ports: Sequence[int]) -> "Geometry":
        """Return the same body, with its port `ports[i]` as port i."""
        return replace(
            self,
            tips=tuple(self.tips[port] for port in ports),
            directions=tuple(self.directions[port] for port in ports),
            hinges=self.hinges and tuple(self.hinges[port] for port in ports),
            sites=self.sites and tuple(self.sites[port] for port in ports),
        )


@dataclass(frozen=True)
class Pose:
    """Where one block of a cage lies, and in which form.

    Attributes:
        form: Which of the motif's candidate geometries the block has.
        turn: The block's port i is port i + `turn` of that geometry. Ports that are alike in the
            motif may differ in a conformer.
        rotation: The rotation about the origin of the geometry's frame.
        shift: The translation that follows it.
    """

    form: int
    turn: int
    rotation: Rotation
    shift: Point

    def place(self, forms: Sequence[Geometry]) -> Geometry:
        """Return the block in the frame of the cage, given the candidates of its motif."""
        geometry = forms[self.form]
        count = len(geometry.tips)
        return replace(
            geometry,
            tips=tuple(map(self._move, geometry.tips)),
            directions=tuple(map(self._rotate, geometry.directions)),
            skeleton=tuple(map(self._move, geometry.skeleton)),
            spheres=tuple((*self._move((x, y, z)), r) for x, y, z, r in geometry.spheres),
            atoms=tuple(map(self._move, geometry.atoms)),
            hinges=tuple((*self._rotate(hinge[:3]), *hinge[3:]) for hinge in geometry.hinges),
        ).reordered([(port + self.turn) % count for port in range(count)])

    def _rotate(self, point: Point) -> Point:
        (w, i, j, k), (x, y, z) = self.rotation, point
        a, b, c = 2 * (j * z - k * y), 2 * (k * x - i * z), 2 * (i * y - j * x)
        return x + w * a + j * c - k * b, y + w * b + k * a - i * c, z + w * c + i * b - j * a

    def _move(self, point: Point) -> Point:
        return _along(self._rotate(point), self.shift, 1)


def hinge_across(
    direction: Point, pointer: Point, stiffness: float = 0, cosine: float = 0
) -> Hinge:
    """Make a hinge from the part of a pointer that is at right angles to a port's direction."""
    across = _along(
        pointer, direction, -sum(a * b for a, b in zip(pointer, direction, strict=True))
    )
    x, y, z = (float(value) / (math.hypot(*across) or 1) for value in across)
    return x, y, z, stiffness, cosine


def regular_geometry(ports: int, angle: float, span: float) -> Geometry:
    """Make a block whose tips lie on a circle, and whose directions lean into the cage.

    `angle` is in degrees, between neighbouring directions, and `span` is the distance between
    neighbouring tips. The outside of the cage is towards +z. A cap is `span` long.
    """
    if ports == 1:
        return _with_body([(span, 0.0, 0.0)], [(1.0, 0.0, 0.0)], span)
    if not 0 <= angle <= 360 / ports + _ANGLE_TOLERANCE:
        raise InputError(
            f"{ports} ports cannot each be {angle:g}° from the next: "
            f"the angle runs from 0° (parallel) to {360 / ports:.4g}° (flat)"
        )
    half_step = math.sin(math.pi / ports)
    radius = span / 2 / half_step
    outward = min(math.sin(math.radians(angle) / 2) / half_step, 1)
    inward = math.sqrt(1 - outward**2)
    ring = [(math.cos(t), -math.sin(t)) for t in (math.tau * i / ports for i in range(ports))]
    tips = [(radius * x, radius * y, 0.0) for x, y in ring]
    return _with_body(tips, [(outward * x, outward * y, -inward) for x, y in ring], radius)


def explicit_geometry(tips: Sequence[Point], directions: Sequence[Point]) -> Geometry:
    """Make a block from its tips and directions, which may have any length but zero."""
    units = [_along((0, 0, 0), vector, 1 / math.hypot(*vector)) for vector in directions]
    centre = mean_point(tips)
    reach = sum(math.dist(tip, centre) for tip in tips) / len(tips)
    return _with_body(tips, units, reach or _BEAD_SPACING)


def _with_body(tips: Sequence[Point], directions: Sequence[Point], arm: float) -> Geometry:
    """Give ports a body of beads: an arm behind each tip, and from its end to the middle."""
    elbows = [_along(tip, direction, -arm) for tip, direction in zip(tips, directions, strict=True)]
    middle = mean_point(elbows)
    beads = [middle]
    for tip, elbow in zip(tips, elbows, strict=True):
        beads += _line(tip, elbow) + _line(elbow, middle)
    spheres = tuple((*bead, _CARBON_RADIUS) for bead in beads)
    return Geometry(tuple(tips), tuple(directions), tuple(beads), spheres)


def _line(start: Point, end: Point) -> list[Point]:
    """Return evenly spaced points from `start` up to, but without, `end`."""
    count = min(math.floor(math.dist(start, end) / _BEAD_SPACING + 0.6), _MAX_BEADS_IN_LINE)
    return [_along(start, _along(end, start, -1), step / count) for step in range(count)]


def _along(start: Point, vector: Point, times: float) -> Point:
    return start[0] + times * vector[0], start[1] + times * vector[1], start[2] + times * vector[2]


def mean_point(points: Sequence[Point]) -> Point:
    """Return the mean of some points."""
    x, y, z = (sum(values) / len(points) for values in zip(*points, strict=True))
    return x, y, z


def _neighbours(points: tuple[Point, ...]) -> list[tuple[Point, Point]]:
    return list(pairwise(points + points[:1])) if points[1:] else []
