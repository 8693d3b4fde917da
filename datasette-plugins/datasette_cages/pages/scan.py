"""The page of a scan: which cage comes first at each angle, and the curves of those cages."""

import sqlite3
from itertools import groupby
from typing import Any, NamedTuple

from datasette import Response

from cage_catalog.model.mixture import Mixture
from cage_catalog.scoring.families import family_of
from cage_catalog.scoring.verdict import verdict_of
from cage_catalog.store.chances import read_ranking
from cage_catalog.store.fits import read_figures
from cage_catalog.store.mixtures import mixture_rows
from datasette_cages.pages.records import blocks_of, cage_summary, fit_record, mixture_record
from datasette_cages.pictures.plots import CHANCE_AXIS, Frame, curve_style, linear_axis, strain_axis
from datasette_cages.reading import predictions
from datasette_cages.reading.predictions import FitCard
from datasette_cages.web.request import PageRequest


class _Scan(NamedTuple):
    #: The first cage at each step, or None where none fits.
    winners: list[FitCard | None]
    #: Each winner with its `strains` and `chances` at every step. None stands for no fit.
    curves: list[tuple[FitCard, dict[str, list[float | None]]]]
    #: The angles at which nothing closes.
    strained: list[float | None]
    #: What the chances rest on.
    basis: str


async def scan_page(request: PageRequest, steps: list[Mixture]) -> Response:
    """Show a scan, given its steps by ascending angle."""
    links, name = request.links, request.part("name")
    winners, curves, strained, basis = await request.read(
        _read, steps, await request.may_view("names")
    )
    angles = [step.angle or 0.0 for step in steps]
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
                "basis": basis,
                "steps": [links.mixture(step.name) for step in steps],
                "winners": [card and fit_record(links, card) for card in winners],
                "curves": [cage_summary(links, card) | values for card, values in curves],
            }
        )
    middle = steps[len(steps) // 2]
    # The strain curves are cut off a little above the most strained winner.
    highest = [1.5 * card.fit.strain for card in winners if card] + [family_of(middle).most_strain]
    across = linear_axis(f"angle of {scanned_motif(steps)}", angles, "°", from_zero=False)
    frames = {
        figure: Frame(across, up, width=720, height=340, left=76, top=36)
        for figure, up in (("chance", CHANCE_AXIS), ("strain", strain_axis([max(highest)])))
    }
    covered = (step.covered or "only the cages fitted so far" for step in steps)
    context = {
        "name": name,
        "mixture": middle,
        "scanned": scanned_motif(steps),
        "blocks": blocks_of(links, middle),
        "steps": list(zip(steps, winners, strict=True)),
        "leads": predictions.leads_of(steps, winners),
        "styles": {card.cage: curve_style(index) for index, (card, _) in enumerate(curves)},
        "curves": {
            figure: [(card, _stretches(angles, values[f"{figure}s"])) for card, values in curves]
            for figure in frames
        },
        "frames": frames,
        "basis": basis,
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


def _read(connection: sqlite3.Connection, steps: list[Mixture], with_names: bool) -> _Scan:
    winners, strained, basis = [], [], ""
    for step in steps:
        ranking = read_ranking(connection, step)
        first = predictions.ranked_cards(connection, step, with_names, limit=1, ranking=ranking)
        winners.append(first[0] if first else None)
        verdict = verdict_of(step, ranking)
        basis = basis or verdict.basis
        if verdict.warning and step.state == "finished":
            strained.append(step.angle)
    cards = {card.cage: card for card in winners if card}
    fits = [{fit.cage: fit for fit in read_figures(connection, step, cards)} for step in steps]

    def curves(card: FitCard) -> dict[str, list[float | None]]:
        own = [at_step.get(card.cage) for at_step in fits]
        # Where another isomer is its formula's best, this one has no chance.
        chances = [(fit.chance or 0.0) if fit else None for fit in own]
        return {"strains": [fit.strain if fit else None for fit in own], "chances": chances}

    return _Scan(winners, [(card, curves(card)) for card in cards.values()], strained, basis)


def _stretches(angles: list[float], values: list[float | None]) -> list[list[Any]]:
    """Split a curve into its unbroken stretches of (angle, value)."""
    runs = groupby(zip(angles, values, strict=True), lambda point: point[1] is not None)
    return [list(points) for has_fit, points in runs if has_fit]
