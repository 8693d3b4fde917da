"""Flat drawings, and the files that a cage can be downloaded as."""

import io

from markupsafe import Markup

from cage_catalog.cage import Cage
from cage_catalog.drawing.svg import draw
from cage_catalog.errors import LimitError
from cage_catalog.exports.formats import FORMATS
from cage_catalog.model.cagemap import CageMap

_TOO_LARGE = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 160 160"><text x="80" y="84" '
    'text-anchor="middle" font-family="sans-serif" font-size="13" fill="#566473">'
    "Too large to draw</text></svg>"
)


def thumbnail(cage_map: CageMap) -> str:
    """Draw a cage small, or say that it is too large."""
    try:
        return draw(cage_map, thumbnail=True)
    except LimitError:
        return _TOO_LARGE


def flat_drawing(cage_map: CageMap, classes: tuple[int, ...]) -> Markup:
    """Draw the cage with every layer, for the page's style sheet to show or hide."""
    return Markup(draw(cage_map, classes=classes, switchable=True))


def exported(cage: Cage, format_name: str) -> bytes:
    """Return the file that `cages export` writes."""
    stream = io.BytesIO()
    FORMATS[format_name].write([cage], stream)
    return stream.getvalue()
