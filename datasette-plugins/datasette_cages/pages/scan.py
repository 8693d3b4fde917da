"""The page of a scan: which cage comes first at each angle, and the strain curves of those."""

import sqlite3
from itertools import groupby
from typing import Any

from datasette import Response

from cage_catalog.model.mixture import LITTLE_STRAIN, Mixture
from cage_catalog.store.mixtures import mixture_rows
from datasette_cages.pages.records import blocks_of, cage_summary, fit_record, mixture_record
from datasette_cages.pictures.plots import Frame, curve_style, linear_axis, strain_axis
from datasette_cages.reading import predictions
from datasette_cages.reading.predictions import FitCard
from datasette_cages.web.request import PageRequest


async def scan_page(request: PageRequest, steps: list[Mixture]) -> Response:
    """Show a scan, given its steps by ascending angle."""
    links, name = request.links, request.part("name")
    winners, curves = await request.read(_read, steps, await request.may_view("names"))
    angles = [step.angle or 0.0 for step in steps]
    finished = [step for step in steps if step.state == "finished"]
    strained = await request.read(predictions.strained_angles, finished)
    unfinished = predictions.unfinished_notices(request, steps)
    if request.format:
        return request.json(
            {
                **mixture_record(links, steps[0]),
                **{"id": None, "name": name, "angle": None, "url": links.mixture(name)},
                "state": "unfinished" if unfinished else "finished",
                "scanned": scanned_motif(steps),
                "angles": angles,
                "strained_angles": strained,
                "steps": [links.mixture(step.name) for step in steps],
                "winners": [card and fit_record(links, card) for card in winners],
                "curves": [cage_summary(links, card) | {"strains": s} for card, s in curves],
            }
        )
    # The curves are cut off a little above the most strained winner.
    highest = 1.5 * max([card.fit.strain for card in winners if card] + [LITTLE_STRAIN / 1.5])
    across = linear_axis(f"angle of {scanned_motif(steps)}", angles, "°", from_zero=False)
    frame = Frame(across, strain_axis([highest]), width=720, height=420, top=36)
    middle = steps[len(steps) // 2]
    covered = (step.covered or "only the cages fitted so far" for step in steps)
    context = {
        "name": name,
        "mixture": middle,
        "scanned": scanned_motif(steps),
        "blocks": blocks_of(links, middle),
        "steps": list(zip(steps, winners, strict=True)),
        "leads": predictions.leads_of(steps, winners),
        "styles": {card.cage: curve_style(index) for index, (card, _) in enumerate(curves)},
        "curves": [(card.cage, _stretches(angles, strains)) for card, strains in curves],
        "frame": frame,
        "half_step": (frame.x(angles[-1]) - frame.x(angles[0])) / max(len(steps) - 1, 1) / 2,
        "covered": list(dict.fromkeys(covered)),
        "strained": strained,
        "unfinished": unfinished,
        "alternate_url_json": request.absolute(f"{links.mixture(name)}.json"),
    }
    return await request.render("scan", context)


def scanned_motif(steps: list[Mixture]) -> str:
    """Return the name of the motif whose angle a scan varies."""
    motifs = zip(*(step.base.motifs for step in steps), strict=True)
    angles = [step.angle for step in steps]
    return next((same[0].name for same in motifs if [m.angle for m in same] == angles), "a block")


def neighbours(connection: sqlite3.Connection, step: Mixture) -> list[Any]:
    """Return the name and angle of the steps of a scan before and after this one, or None."""
    return [
        next(
            iter(mixture_rows(connection, f"where scan = ? and {rule}", step.scan, step.angle)),
            None,
        )
        for rule in ("angle < ? order by angle desc limit 1", "angle > ? order by angle limit 1")
    ]


def _read(
    connection: sqlite3.Connection, steps: list[Mixture], with_names: bool
) -> tuple[list[FitCard | None], list[tuple[FitCard, list[float | None]]]]:
    winners = predictions.read_winners(connection, steps, with_names)
    cards = {card.cage: card for card in winners if card}.values()
    return winners, [(c, predictions.strain_curve(connection, steps, c.cage)) for c in cards]


def _stretches(angles: list[float], strains: list[float | None]) -> list[list[Any]]:
    """Split a curve into its unbroken stretches of (angle, strain)."""
    runs = groupby(zip(angles, strains, strict=True), lambda point: point[1] is not None)
    return [list(points) for has_fit, points in runs if has_fit]
