"""Where the rigid blocks of a cage lie before they are joined."""

from collections.abc import Iterator

import numpy as np

from cage_catalog.errors import LimitError
from cage_catalog.model.cagemap import CageMap
from cage_catalog.model.geometry import Geometry
from cage_catalog.model.mixture import Forms, placed_blocks
from cage_catalog.model.superpose import Floats
from cage_catalog.molecules.layout import PlainLayout, plain_layout
from cage_catalog.molecules.rigid import BOND_LENGTH, Body, place_on_layout
from cage_catalog.strain.fitter import laid_out
from cage_catalog.strain.fitting import fit_cage

#: The conformers of a motif that are tried on the layout, times the motifs of the cage.
_CONFORMER_WORK = 600


def starts(cage: CageMap, forms: Forms) -> Iterator[list[Geometry]]:
    """Place each block by the cage's fit, if it has a valid one, and then by its 3D layout."""
    fit = fit_cage(cage, forms)
    if fit:
        yield placed_blocks(cage, forms, fit.poses)
    try:
        layout = plain_layout(cage)
    except LimitError:
        if fit:
            return
        layout = _sphere_layout(cage)
    yield _on_layout(cage, forms, layout)


def _sphere_layout(cage: CageMap) -> PlainLayout:
    """Take the drawing from which a fit starts. It is rough, but quick at any size."""
    drawn = laid_out(cage)
    centres = drawn.nodes[: cage.size].tolist()
    headings = drawn.nodes[drawn.bond] - drawn.nodes[drawn.owner]
    return PlainLayout(centres, centres, headings.tolist())


def _on_layout(cage: CageMap, forms: Forms, layout: PlainLayout) -> list[Geometry]:
    """Set the blocks on the layout, each motif in the conformer that leaves the least gaps."""

    def place(chosen: dict[int, Geometry]) -> tuple[Floats, Floats, float]:
        bodies = {motif: _body(form) for motif, form in chosen.items()}
        return place_on_layout([bodies[motif] for motif in cage.motifs], cage.mates, *layout)

    chosen = {motif: forms[motif][0] for motif in sorted(set(cage.motifs))}
    for motif in chosen:
        if len(candidates := forms[motif][: _CONFORMER_WORK // cage.size]) > 1:
            chosen[motif] = min(candidates, key=lambda form: place(chosen | {motif: form})[2])
    turns, places, _ = place(chosen)
    return [_moved(chosen[m], turns[i], places[i]) for i, m in enumerate(cage.motifs)]


def _body(form: Geometry) -> Body:
    """Give each port half of a bond behind its tip, so that partners' tips meet."""
    directions, middle = np.array(form.directions), np.mean(form.atoms, axis=0)
    return Body(form.atoms - middle, form.tips - directions * BOND_LENGTH / 2 - middle, directions)


def _moved(form: Geometry, turn: Floats, place: Floats) -> Geometry:
    shift = place - turn @ np.mean(form.atoms, axis=0)
    tips, directions, atoms = (
        tuple(map(tuple, (np.array(points) @ turn.T + offset).tolist()))
        for points, offset in ((form.tips, shift), (form.directions, 0), (form.atoms, shift))
    )
    return Geometry(tips, directions, atoms=atoms, sites=form.sites)
