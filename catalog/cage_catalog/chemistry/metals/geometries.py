"""The coordination geometries, and the words with which a user asks for one."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from rdkit import Chem

from cage_catalog.chemistry.data.links import PADDLEWHEEL
from cage_catalog.chemistry.data.metals import metal_data
from cage_catalog.errors import InputError
from cage_catalog.model.geometry import Point
from cage_catalog.text.messages import quoted, suggestion

SQUARE_PLANAR, OCTAHEDRAL, TETRAHEDRAL = "square_planar", "octahedral", "tetrahedral"
TRIGONAL, LINEAR, PRISM = "trigonal", "linear", "tricapped_prism"
DELTA, LAMBDA, CIS, TRANS = "delta", "lambda", "cis", "trans"
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))
# In a tricapped prism of three flat chelates: the angle between neighbouring donors of one, and
# its tilt from the threefold axis.
_PRISM_BITE, _PRISM_TILT = math.radians(63), math.radians(38)


def _ring(count: int, *heights: float) -> tuple[Point, ...]:
    """Return unit vectors that go clockwise round z, and take the heights in turn."""
    return tuple(
        (radius * math.cos(turn), -radius * math.sin(turn), height)
        for step in range(count)
        for turn, height in [(math.tau * step / count, heights[step % len(heights)])]
        for radius in [math.sqrt(1 - height**2)]
    )


def _prism() -> tuple[Point, ...]:
    """Return the sites of three blades of a right-handed propeller, each from bottom to top."""
    sideways, up = math.sin(_PRISM_TILT), math.cos(_PRISM_TILT)
    return tuple(
        (out * x - along * sideways * y, out * y + along * sideways * x, along * up)
        for x, y, _ in _ring(3, 0)
        for angle in (-_PRISM_BITE, 0, _PRISM_BITE)
        for out, along in [(math.cos(angle), math.sin(angle))]
    )


# The directions of the coordination sites. In a ring, each is next to the one that follows it.
_SITES = {
    LINEAR: _ring(2, 0),
    TRIGONAL: _ring(3, 0),
    SQUARE_PLANAR: _ring(4, 0),
    TETRAHEDRAL: _ring(4, 3**-0.5, -(3**-0.5)),
    OCTAHEDRAL: _ring(6, 3**-0.5, -(3**-0.5)),
    PADDLEWHEEL: _ring(4, 0),
    PRISM: _prism(),
}

_SHAPES = (SQUARE_PLANAR, OCTAHEDRAL, TETRAHEDRAL, TRIGONAL, LINEAR, PRISM)
#: Each word, with the field of a `MetalChoice` that it sets.
_WORDS = {
    **dict.fromkeys(_SHAPES, "shape"),
    **dict.fromkeys((DELTA, LAMBDA), "hand"),
    **dict.fromkeys((CIS, TRANS, "fac", "mer"), "isomer"),
}
_SYNONYMS = {"square": SQUARE_PLANAR, "δ": DELTA, "λ": LAMBDA, "facial": "fac", "meridional": "mer"}


class MetalChoice(NamedTuple):
    """What a user or a precursor says of a metal. Each field is "" where it says nothing.

    Attributes:
        shape: The coordination geometry.
        hand: `delta` or `lambda`.
        isomer: How the ports lie: `cis` or `fac` if side by side, and else `trans` or `mer`.
    """

    shape: str = ""
    hand: str = ""
    isomer: str = ""

    def __str__(self) -> str:
        return "_".join(filter(None, self))

    def __bool__(self) -> bool:
        return any(self)

    @property
    def is_opposed(self) -> bool:
        """Return whether ports face each other across the metal."""
        return self.isomer in (TRANS, "mer") or self.shape == LINEAR


def parse_choice(text: str) -> MetalChoice:
    """Read a metal's geometry, such as `square planar`, `trans` or `lambda_mer`."""
    name = "_".join(text.lower().replace("-", " ").split())
    words = name.replace("tricapped_prism", "prism").replace("_planar", "").split("_")
    words = [(_SYNONYMS | {"prism": PRISM}).get(word, word) for word in words]
    fields = {_WORDS[word]: word for word in words if word in _WORDS}
    if len(fields) != len(words):
        raise InputError(
            f"{quoted(text)} is not a metal's geometry.{suggestion(name, _WORDS)} "
            f"The geometries are {', '.join(_WORDS)}"
        )
    return MetalChoice(**fields)


@cache
def site_directions(geometry: str) -> tuple[Point, ...]:
    """Return a unit vector for each site, clockwise round z.

    A geometry such as `8_coordinate` has its sites spread evenly, by letting them repel each other.
    """
    if geometry in _SITES:
        return _SITES[geometry]
    count = int(geometry.partition("_")[0])
    heights, turns = 1 - (2 * np.arange(count) + 1) / count, _GOLDEN_ANGLE * np.arange(count)
    radii = np.sqrt(1 - heights**2)
    points = np.column_stack([radii * np.cos(turns), radii * np.sin(turns), heights])
    for _ in range(500):
        gaps = points[:, None] - points
        cubes = np.linalg.norm(gaps, axis=2) ** 3 + np.eye(count)
        points += (gaps / cubes[..., None]).sum(axis=1) / count
        points /= np.linalg.norm(points, axis=1, keepdims=True)
    return tuple(sorted(map(tuple, points.tolist()), key=lambda at: -math.atan2(at[1], at[0])))


def usual_geometry(metal: Chem.Atom, denticity: int = 1) -> str:
    """Return the geometry that a metal prefers with ligands that each have this many donors."""
    return metal_data(metal).geometry(denticity) or OCTAHEDRAL
