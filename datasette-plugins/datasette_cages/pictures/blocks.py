"""The blocks of a mixture as SVG: a structural formula, or a diagram of the angle and the span."""

import math
from typing import Any

from cage_catalog.drawing import palette
from cage_catalog.drawing.markup import disc, disc_text, document, element, number
from cage_catalog.model.geometry import Geometry, regular_geometry
from cage_catalog.model.mixture import Mixture, forms_of
from datasette_cages.pictures.models import arms_of

WIDTH, HEIGHT = 260, 150
_QUIET = "#566473"
_Point = tuple[float, float]


def block_drawing(mixture: Mixture, index: int) -> str:
    """Draw one motif of a mixture, given its place in the base."""
    motif, form = mixture.base.motifs[index], forms_of(mixture)[index][0]
    colour = palette.motif_colours(mixture.base)[motif.name]
    if motif.smiles and form.atoms:  # an angle or a span overrules a SMILES
        return _structural_formula(motif.smiles, motif.labels, form, colour)
    name = palette.short_names(mixture.base)[motif.name]
    return document(_diagram(form, colour, name), name, (0, 0, WIDTH, HEIGHT), WIDTH, HEIGHT, "")


def _structural_formula(smiles: str, labels: tuple[str, ...], form: Geometry, colour: str) -> str:
    """Draw a molecule with its reacting groups marked in the motif's colour, and labelled."""
    from rdkit.Chem import rdDepictor
    from rdkit.Chem.Draw import rdMolDraw2D

    from cage_catalog.chemistry.reading.smiles import read_smiles, without_hydrogens

    # The hydrogens come last, so the other atoms keep their numbers.
    molecule = without_hydrogens(read_smiles(smiles))
    sites = [[a for a in site if a < molecule.GetNumAtoms()] for site in form.sites]
    marked = sorted({atom for site in sites for atom in site})
    for site, label in zip(sites, labels, strict=False):
        molecule.GetAtomWithIdx(site[0]).SetProp("atomNote", label)
    rdDepictor.Compute2DCoords(molecule)
    rdDepictor.NormalizeDepiction(molecule)
    canvas = rdMolDraw2D.MolDraw2DSVG(WIDTH, HEIGHT)
    options: Any = canvas.drawOptions()  # RDKit's stubs give its fields the wrong types
    options.clearBackground, options.bondLineWidth, options.highlightRadius = False, 1.5, 0.55
    options.fixedBondLength, options.minFontSize, options.annotationFontScale = 30, 9, 1.4
    if molecule.GetNumAtoms() <= 2:  # a bare metal would be a speck
        options.fixedBondLength, options.fixedFontSize = 60, 28
    tint = palette.mix(colour, palette.LIGHT, 0.68)
    options.setHighlightColour(tuple(channel / 255 for channel in bytes.fromhex(tint[1:])))
    rdMolDraw2D.PrepareAndDrawMolecule(canvas, molecule, highlightAtoms=marked)
    canvas.FinishDrawing()
    return str(canvas.GetDrawingText())


def _diagram(form: Geometry, colour: str, name: str) -> str:
    """Draw a linker from the side, or a hub from outside the cage, with its measurements."""
    ports, angle = len(form.tips), form.angle or 0.0
    arms = arms_of(regular_geometry(ports, min(angle, 360 / ports), 2))
    if ports <= 2:
        flat = [[(x, -z) for x, _, z in arm] for arm in arms]
    else:  # turned, so that the first two tips lie level at the bottom
        cos, sin = (f(math.pi / 2 + math.pi / ports) for f in (math.cos, math.sin))
        flat = [[(x * cos - y * sin, x * sin + y * cos) for x, y, _ in arm] for arm in arms]
    lines = _fitted_to_picture(flat)
    rods = "".join(element("path", d=_path(line)) for line in lines)
    content = element("g", rods, fill="none", stroke=colour, stroke_width=7, stroke_linecap="round")
    content += "".join(element("circle", cx=x, cy=y, r=4.5) for *_, (x, y) in lines)
    x, y = lines[0][0]
    content += disc(x, y, 13, colour) + disc_text(x, y, 13, colour, name)
    if form.span is None:
        return content
    (left, low), (right, _) = sorted(line[-1] for line in lines[:2])
    bracket = [(left, low + 9), (left, low + 15), (right, low + 15), (right, low + 9)]
    content += element("path", d=_path(bracket), fill="none", stroke=_QUIET)
    span, bend = f"{round(form.span, 2):g} Å", f"{number(angle)}°"
    if ports > 4:  # there is no room between the arms
        captions = element("text", f"{span}, {bend}", x=x, y=low + 31)
    else:
        captions = element("text", bend, x=x, y=y + (37 if ports > 2 else -21))
        captions += element("text", span, x=x, y=low + 31)
    return content + element("g", captions, fill=_QUIET, font_size=14)


def _fitted_to_picture(lines: list[list[_Point]]) -> list[list[_Point]]:
    """Scale and centre the lines, leaving room for the captions."""
    xs, ys = zip(*(point for line in lines for point in line), strict=True)
    room = 96 if len(lines) > 2 else 76
    scale = min(0.62 * WIDTH / (max(xs) - min(xs)), room / (max(ys) - min(ys) or 1e-9))
    across, down = (max(xs) + min(xs)) / 2, (max(ys) + min(ys)) / 2
    middle = 62 if len(lines) > 2 else 76
    return [
        [(WIDTH / 2 + scale * (x - across), middle + scale * (y - down)) for x, y in line]
        for line in lines
    ]


def _path(points: list[_Point]) -> str:
    return "M" + "L".join(f"{number(x)} {number(y)}" for x, y in points)
