"""The 3D scenes that static/viewer.js draws."""

from typing import Any

from cage_catalog.drawing import palette
from cage_catalog.drawing.cut import sparsest_cut
from cage_catalog.drawing.space import space_layout
from cage_catalog.drawing.svg import largest_face
from cage_catalog.model.cagemap import CageMap


def layout_scene(cage_map: CageMap, classes: tuple[int, ...]) -> dict[str, Any]:
    """Return the cage as balls and sticks, with every layer that the page can switch on."""
    layout, cut = space_layout(cage_map), sparsest_cut(cage_map)
    ports = palette.port_colours(cage_map.base)
    paths = [[_rounded(point) for point in path] for path in layout.bonds]
    leaving = {}
    for (port, mate), path in zip(cage_map.bonds, paths, strict=True):
        leaving[port], leaving[mate] = path[:-1], path[:0:-1]
    return {
        "motifs": [
            {"at": _rounded(at), "cut": bool(cut and index in cut.side)}
            | _looks(cage_map, index, classes[index])
            for index, at in enumerate(layout.motifs)
        ],
        "bonds": [
            {
                "path": path,
                "ends": [cage_map.owners[port] for port in cage_map.bonds[index]],
                "ports": [ports[cage_map.colours[port]] for port in cage_map.bonds[index]],
                "tags": [_tag(cage_map, port) for port in cage_map.bonds[index]],
                "cut": bool(cut and index in cut.bonds),
            }
            for index, path in enumerate(paths)
        ],
        "face": [at for port in cage_map.faces[largest_face(cage_map)] for at in leaving[port]],
        "colours": {"bond": palette.BOND, "cut": palette.CUT, "face": palette.FACE},
    }


def _looks(cage_map: CageMap, index: int, motif_class: int) -> dict[str, Any]:
    motif = cage_map.motif(index)
    colours, names = palette.motif_colours(cage_map.base), palette.short_names(cage_map.base)

    def look(colour: str, label: str) -> dict[str, str]:
        return {"colour": colour, "label": label, "ink": palette.ink(colour)}

    mirror = motif.mirror or motif.name
    return {
        "small": motif.degree <= 2,
        "motif": look(colours[motif.name], names[motif.name]),
        "mirror": look(colours[mirror], names[mirror]),
        "class": look(palette.class_colour(motif_class), str(motif_class)),
    }


def _tag(cage_map: CageMap, port: int) -> dict[str, str] | None:
    """Return the text and the colour that mark a labelled port."""
    if not cage_map.labels[port]:
        return None
    text, colour = palette.label_tags(cage_map.base)[cage_map.labels[port]]
    return {"tag": text, "colour": colour}


def _rounded(point: tuple[float, ...]) -> list[float]:
    return [round(value, 4) for value in point]
