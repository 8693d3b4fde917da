"""The page of a mixture or of a scan, its JSON twin, and the drawings of its blocks."""

import sqlite3
from typing import Any

from datasette import Response

from cage_catalog.model.mixture import Mixture
from cage_catalog.scoring.families import family_of
from cage_catalog.scoring.verdict import verdict_of
from cage_catalog.store.chances import read_ranking
from cage_catalog.store.mixtures import read_scan
from datasette_cages.pages import scan
from datasette_cages.pages.measures import asked_guest
from datasette_cages.pages.records import blocks_of, fit_record, mixture_record
from datasette_cages.pictures.blocks import block_drawing
from datasette_cages.pictures.plots import Frame, linear_axis, strain_axis
from datasette_cages.pictures.workers import SMALL
from datasette_cages.reading import predictions
from datasette_cages.reading.predictions import stored_mixture
from datasette_cages.web.errors import NotFoundError
from datasette_cages.web.request import PageRequest

#: How many cages are shown in 3D.
_SHOWN = 9


async def mixture_page(request: PageRequest) -> Response:
    """Show the mixture or the scan that the path names."""
    await request.require(*predictions.TABLES)
    by_id = "id" in request.http.url_vars
    name = request.part("id" if by_id else "name")
    if not by_id and (steps := await request.read(read_scan, name)):
        return await scan.scan_page(request, steps)
    mixture = await request.read(stored_mixture, name, by_id)
    found = await request.read(_read, mixture, await request.may_view("names"))
    links, problems = request.links, list[str]()
    guest = await asked_guest(request, problems)
    if request.format:
        ranked, verdict = max(found["shortlist"], found["bests"], key=len), found["verdict"]
        return request.json(
            {
                **mixture_record(links, mixture),
                "verdict": verdict and verdict.warning,
                **{key: verdict and getattr(verdict, key) for key in ("answer", "basis")},
                "outcomes": [
                    {"formulas": [dict(card.cage.formula) for card in cards], "chance": chance}
                    for cards, chance in found["outcomes"]
                ],
                **{key: found[key] for key in ("tried", "fitted", "strain_by_size")},
                "shortlist": [fit_record(links, card, guest) for card in ranked],
            }
        )
    strains = [card.fit.strain for card in found["bests"]]
    sizes = linear_axis("size", (card.cage.size for card in found["bests"]))
    in_screens = await request.may_view(*predictions.SCREEN_TABLES)
    context = {
        **found,
        "mixture": mixture,
        "guest": guest,
        "problems": problems,
        "unfinished": predictions.unfinished_notices(request, [mixture]),
        "asked_mixture": mixture.name,
        "screens": await request.read(predictions.screens_with, mixture) if in_screens else [],
        "blocks": blocks_of(links, mixture),
        "frame": Frame(sizes, strain_axis([*strains, family_of(mixture).most_strain])),
        "alternate_url_json": request.absolute(f"{links.mixture(mixture.name)}.json"),
    }
    return await request.render("mixture", context)


async def block_picture(request: PageRequest) -> Response:
    """Send the drawing of one block."""
    await request.require(*predictions.TABLES)
    mixture = await request.read(stored_mixture, request.part("name"))
    names = [motif.name for motif in mixture.base.motifs]
    if request.part("motif") not in names:
        raise NotFoundError("No such motif", f"This mixture has the motifs {', '.join(names)}.")
    svg = await SMALL.run(request, block_drawing, mixture, names.index(request.part("motif")))
    # A name can pass to another mixture after a removal, so browsers may not keep the picture.
    return request.file(svg, "image/svg+xml", permanent=False)


def _read(connection: sqlite3.Connection, mixture: Mixture, with_names: bool) -> dict[str, Any]:
    ranking = read_ranking(connection, mixture)
    limit = max(len(ranking.bests), _SHOWN)
    cards = predictions.ranked_cards(connection, mixture, with_names, limit=limit, ranking=ranking)
    by_formula = {e.measurement.formula: c for e, c in zip(ranking.bests, cards, strict=False)}
    counts = predictions.strains_by_size(connection, mixture)
    is_finished = mixture.state == "finished"  # or a cage that closes may be yet to come
    fitted = [row for row in counts if row["strain"] is not None]
    return {
        "bests": [*by_formula.values()],
        "shortlist": cards[:_SHOWN],
        "verdict": verdict_of(mixture, ranking) if counts and is_finished else None,
        "outcomes": [
            ([by_formula[formula] for formula in formulas], chance)
            for formulas, chance in ranking.chances.outcomes
        ],
        "tried": sum(row["cages"] for row in counts),
        "fitted": sum(row["cages"] for row in fitted),
        "strain_by_size": fitted,
        "neighbours": scan.neighbours(connection, mixture),
    }
