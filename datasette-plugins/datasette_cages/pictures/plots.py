"""Where the marks and the axes of each plot lie. The templates draw them as SVG."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from itertools import count
from typing import Any, NamedTuple

_SMALLEST_RADIUS, _LARGEST_RADIUS = 3.5, 9
_ROUND = [*map(Fraction, (1, 1.5, 2, 3, 4, 6, 10, 20, 50, 100, 1000))]
_SPARSITIES = sorted({*_ROUND, *(1 / value for value in _ROUND)})
#: The gap between an axis and its first tick, so that no mark lies on the frame.
_INSET = 12
#: Dark enough for a thin line on white, and far apart in hue or lightness.
_CURVE_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#c1121f", "#14181d", "#e377c2", "#5b1fc7")
_DASHES = ("none", "8 5", "2 5")


class CurveStyle(NamedTuple):
    """The values of a curve's `stroke` and `stroke-dasharray`."""

    colour: str
    dashes: str


@dataclass(frozen=True)
class Axis:
    """One axis of a plot. It runs from its first tick to its last."""

    title: str
    #: Ascending, each with its text.
    ticks: list[tuple[float, str]]
    scale: Callable[[float], float] = float

    def share(self, value: float) -> float:
        """Return how far a value lies from the first tick, with 1 at the last."""
        first, last = self.scale(self.ticks[0][0]), self.scale(self.ticks[-1][0])
        return (self.scale(value) - first) / (last - first)


@dataclass(frozen=True)
class Frame:
    """Two axes in a picture of this width and height."""

    across: Axis
    up: Axis
    width: int = 600
    height: int = 440
    left: int = 64
    top: int = 16

    @property
    def right(self) -> int:
        return self.width - 22

    @property
    def bottom(self) -> int:
        return self.height - 60

    def x(self, value: float) -> float:
        """Return the horizontal position of a value."""
        start = self.left + _INSET
        return round(start + (self.right - start) * self.across.share(value), 1)

    def y(self, value: float) -> float:
        """Return the vertical position of a value."""
        start = self.bottom - _INSET
        return round(start + (self.top - start) * self.up.share(value), 1)


CHANCE_AXIS = Axis("chance", [(quarter / 4, f"{25 * quarter}%") for quarter in range(5)])


def linear_axis(
    title: str, values: Iterable[float], unit: str = "", from_zero: bool = True
) -> Axis:
    """Return an axis of a few round numbers that span the values."""
    values = [*values, *([0] if from_zero else [])]
    least = min(values)
    greatest = max(values) if max(values) > least else least + 1
    steps = (digit * 10.0**power for power in count(-4) for digit in (1, 2, 5))
    step = next(step for step in steps if greatest - least <= 6 * step)
    indices = range(math.floor(least / step), math.ceil(greatest / step) + 1)
    return Axis(title, [(index * step, f"{index * step:g}{unit}") for index in indices])


def sparsity_plot(points: list[dict[str, Any]]) -> dict[str, Any] | None:
    """Lay out sparsity against entrance. The points ascend by sparsity, then by entrance."""
    if not points:
        return None
    below = max(value for value in _SPARSITIES if float(value) <= points[0]["sparsity"])
    above = min(v for v in _SPARSITIES if float(v) >= points[-1]["sparsity"] and v > below)
    ticks = [(float(value), str(value)) for value in _SPARSITIES if below <= value <= above]
    # Logarithmic, because the few tiny cages are many times sturdier than all the rest.
    up = Axis("sparsity (log scale)", ticks, math.log)
    most = math.log(max(point["cages"] for point in points) + 1)
    marks, widest = [], -1.0
    for point in reversed(points):
        growth = (_LARGEST_RADIUS - _SMALLEST_RADIUS) * math.log(point["cages"]) / most
        radius = round(_SMALLEST_RADIUS + growth, 1)
        marks.append(point | {"radius": radius, "unbeaten": point["entrance"] > widest})
        widest = max(widest, point["entrance"])
    return {
        "frame": Frame(linear_axis("entrance", (point["entrance"] for point in points)), up),
        # Small marks go on top, where they can be clicked.
        "marks": sorted(marks, key=lambda mark: (mark["unbeaten"], -mark["cages"])),
    }


def curve_style(index: int) -> CurveStyle:
    """Return the style of a plot's curve. When the colours run out, they return with dashes."""
    turn, colour = divmod(index, len(_CURVE_COLOURS))
    return CurveStyle(_CURVE_COLOURS[colour], _DASHES[turn % len(_DASHES)])


def strain_axis(strains: Iterable[float]) -> Axis:
    """Return an axis for strain. It reaches at least 10°, so that small strains look small."""
    return linear_axis("strain", [*strains, 10], "°")
