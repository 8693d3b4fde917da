"""Give each motif its geometry, from the options, the base or a SMILES, and note assumptions."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from cage_catalog.chemistry.options import by_motif, metals_by_motif, overruled
from cage_catalog.errors import InputError
from cage_catalog.model.base import MAX_NAME_LENGTH, Base
from cage_catalog.model.geometry import Geometry, explicit_geometry, regular_geometry
from cage_catalog.model.mixture import DEFAULT_CREDIT, BlockKey, Component, Mixture
from cage_catalog.model.motif import Motif, mirror_port
from cage_catalog.parsing.geometry import parse_angles, parse_span
from cage_catalog.parsing.options import read_real
from cage_catalog.text.characters import composed
from cage_catalog.text.messages import quoted, warn

ByMotif = Mapping[str, Any] | None
KnownForms = Callable[[BlockKey], tuple[Geometry, ...] | None]

_LINKER_SPAN = 10.0
#: From a hub's centre to its tips, or the length of a cap: about a bond to a metal.
_RADIUS = 2.0
_MOST_CREDIT = 1e7


@dataclass(frozen=True)
class Options:
    """What `predict` and `fit` are told about the blocks, as the user gave it."""

    angle: ByMotif = None
    span: ByMotif = None
    smiles: ByMotif = None
    groups: ByMotif = None
    metal: Mapping[str, str] | str | None = None
    credit: float | str | None = None
    name: str | None = None

    @property
    def metals(self) -> dict[str, str]:
        """Return each metal's geometry by motif. The empty name stands for every metal."""
        return {"": self.metal} if isinstance(self.metal, str) else dict(self.metal or {})


def make_mixtures(
    base: Base,
    options: Options,
    title: str,
    known: KnownForms | None = None,
    notes: Mapping[str, tuple[str, ...]] | None = None,
) -> list[Mixture]:
    """Return the mixture, or one for each angle of a scan. `title` starts its default name.

    `known` looks up the forms of a block that has been searched before. `notes` says, by motif,
    what was assumed in reading the blocks.
    """
    angles = by_motif(base, options.angle, "angle", parse_angles)
    spans = by_motif(base, options.span, "span", parse_span)
    scanned = [name for name, values in angles.items() if len(values) > 1]
    if len(scanned) > 1:
        raise InputError(f"scan one motif at a time, not {' and '.join(scanned)}")
    credit = DEFAULT_CREDIT if options.credit is None else read_real(options.credit, "credit")
    if not 0 <= credit <= _MOST_CREDIT:
        raise InputError(f"the credit must be from 0 to {_MOST_CREDIT:,.0f}, not {credit:g}")
    name = _name(options, title, angles, spans, credit)
    base, molecules = _with_molecules(base, options, set(angles) & set(spans), known)
    for motif, own in molecules.items():
        merged = dict.fromkeys([*(notes or {}).get(motif, ()), *own.notes])
        molecules[motif] = replace(own, notes=tuple(merged))
    mixtures = []
    for angle in angles[scanned[0]] if scanned else [None]:
        chosen = {key: values[0] if key not in scanned else angle for key, values in angles.items()}
        motifs, components = zip(
            *(
                _shaped(motif, chosen.get(motif.name), spans.get(motif.name), molecules)
                for motif in base.motifs
            ),
            strict=True,
        )
        mixture = Mixture(name, replace(base, motifs=motifs), components, credit)
        if angle is not None:
            mixture = replace(mixture, name=f"{name} at {angle:g}", scan=name, angle=angle)
        mixtures.append(mixture)
    return mixtures


def _with_molecules(
    base: Base, options: Options, shaped: set[str], known: KnownForms | None
) -> tuple[Base, dict[str, Component]]:
    """Apply the options of chemistry, and find the conformers if any motif's shape needs them."""
    motifs = {motif.name: motif for motif in overruled(base, options.smiles, options.groups)}
    molecules = [motif for motif in motifs.values() if motif.smiles]
    if (options.groups or options.metal) and not molecules:
        raise InputError("--groups and --metal are for blocks that have a SMILES")
    unshaped = {m.name for m in molecules if not m.tips and None in (m.angle, m.span)} - shaped
    components = {}
    if options.smiles or options.metal or unshaped:
        from cage_catalog.chemistry.notes import describe  # slow to import
        from cage_catalog.chemistry.preparation import prepare

        blocks = prepare(molecules, metal=metals_by_motif(base, options.metal))
        for block in blocks.values():
            if known and block.key and (stored := known(block.key)):
                block.use_forms(stored)
            for lost in block.reactant.precursor.warnings:
                warn(str(block.reactant), lost)
        for name, block in blocks.items():
            forms, motifs[name] = block.forms_with_isomers(), block.motif
            components[name] = Component(forms, describe(block, forms), block.key)
    return replace(base, motifs=tuple(motifs.values())), components


def _shaped(
    motif: Motif, angle: float | None, span: float | None, molecules: Mapping[str, Component]
) -> tuple[Motif, Component]:
    """Choose a motif's geometry: a given angle or span overrules tips, and both a SMILES."""
    known = _explicit(motif) if motif.tips else molecules.get(motif.name)
    angle, span = motif.angle if angle is None else angle, motif.span if span is None else span
    if known and angle is None and span is None:
        return motif, known
    motif = replace(motif, angle=angle, span=span, tips=(), directions=())
    if motif.degree == 1:
        cap = regular_geometry(1, 0, _RADIUS)
        return motif, Component((cap,), (f"a cap, {_RADIUS:g} Å long (assumed)",))
    source = "as its tips" if known else "assumed"
    if angle is None:
        flat = 360 / motif.degree
        angle = min(known.forms[0].angle or 0, flat) if known else flat
    if span is None:
        usual = (
            _LINKER_SPAN if motif.degree == 2 else 2 * _RADIUS * math.sin(math.pi / motif.degree)
        )
        span = known.forms[0].span or 0 if known else usual
    note = (
        f"angle {angle:.5g}°{f' ({source})' * (motif.angle is None)}, "
        f"span {span:.4g} Å{f' ({source})' * (motif.span is None)}"
    )
    return motif, Component((regular_geometry(motif.degree, angle, span),), (note,))


def _explicit(motif: Motif) -> Component:
    """Return a block with given tips. If its ports read the same backwards, it may turn over."""
    forms = [explicit_geometry(motif.tips, motif.directions)]
    if motif.degree > 2 and motif.mirror == motif.name:
        forms.append(forms[0].reordered([mirror_port(motif, port) for port in range(motif.degree)]))
    note = "tips and directions as given" + ", either face outside" * (len(forms) - 1)
    if motif.degree > 1:
        note += f": angle {forms[0].angle:.0f}°, span {forms[0].span:.1f} Å"
    return Component(tuple(forms), (note,))


def _name(
    options: Options,
    title: str,
    angles: Mapping[str, list[float]],
    spans: Mapping[str, float],
    credit: float,
) -> str:
    """Return the user's name, or one that says what was asked for: `XI angle I=127 span I=10`."""
    if options.name is not None:
        name = composed(str(options.name))
        if not name.isprintable() or not 0 < len(name) <= MAX_NAME_LENGTH or name.isdigit():
            raise InputError(
                f"{quoted(name)} cannot name a mixture: "
                f"use 1 to {MAX_NAME_LENGTH} printable characters, not all of them digits"
            )
        return name
    parts = {
        "": [f"{name}={text}" for name, text in (options.smiles or {}).items()],
        "angle": [f"{name}={_angles_text(values)}" for name, values in angles.items()],
        "span": [f"{name}={span:g}" for name, span in spans.items()],
        "metal": [f"{name}={text}".lstrip("=") for name, text in options.metals.items()],
        "credit": [f"{credit:g}"] * (credit != DEFAULT_CREDIT),
    }
    words = " ".join([title, *(" ".join([key, *each]) for key, each in parts.items() if each)])
    return " ".join("".join(c for c in words if c.isprintable()).split())


def _angles_text(angles: list[float]) -> str:
    return f"{angles[0]:g}" + (f"..{angles[-1]:g}:{angles[1] - angles[0]:g}" if angles[1:] else "")
