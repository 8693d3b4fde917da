"""A few cages side by side."""

from typing import Any

from datasette import Response
from datasette.utils import tilde_decode

from cage_catalog.cage import Cage
from cage_catalog.errors import CageError
from cage_catalog.model.mixture import Mixture
from datasette_cages.pages.cage import cage_context, cage_json
from datasette_cages.pages.fits import fit_rows, fit_values, mixture_of
from datasette_cages.reading.lookup import cage_with_key
from datasette_cages.reading.predictions import unfinished_notices
from datasette_cages.web.links import pick_key
from datasette_cages.web.request import PageRequest

MOST_COMPARED = 6


async def compare_page(request: PageRequest) -> Response:
    """Show the cages that the `cage` arguments name, each with its fit if it has a mixture."""
    keys = list(dict.fromkeys(k.strip() for k in request.args.getlist("cage") if k.strip()))
    picks, problems = await _resolve(request, keys[:MOST_COMPARED])
    if len(keys) > MOST_COMPARED:
        problems.append(f"Only the first {MOST_COMPARED} of {len(keys)} cages are shown.")
    status = 404 if keys and not picks else 200
    fits = {key: m and await _fit(request, cage, m) for key, (cage, m) in picks.items()}
    if request.format:
        records = [await cage_json(request, c) | {"fit": fits[k]} for k, (c, _) in picks.items()]
        return request.json({"cages": records, "problems": problems}, status)
    compared = [
        await cage_context(request, cage, mixture)
        | {"fit": fits[key], "without": request.links.compare(*(k for k in picks if k != key))}
        for key, (cage, mixture) in picks.items()
    ]
    context = {
        "compared": compared,
        "keys": list(picks),
        "problems": problems,
        "unfinished": unfinished_notices(request, (mixture for _, mixture in picks.values())),
        "room": len(picks) < MOST_COMPARED,
    }
    return await request.render("compare", context, status)


async def _fit(request: PageRequest, cage: Cage, mixture: Mixture) -> dict[str, Any]:
    return next(
        fit_values(r) for r in await fit_rows(request, cage) if r["mixture_id"] == mixture.id
    )


async def _resolve(
    request: PageRequest, keys: list[str]
) -> tuple[dict[str, tuple[Cage, Mixture | None]], list[str]]:
    """Find each cage and its mixture, under its full key. Say why any other is left out."""
    picks, problems = {}, []
    for key in keys:
        base, _, tail = key.rpartition("/")
        text, _, encoded = tail.partition("@")
        try:
            cage = await request.read(cage_with_key, base, text)
            name = tilde_decode(encoded) or request.args.get("mixture")
            mixture = await mixture_of(request, cage, name) if name else None
        except CageError as error:
            problems.append(str(error))
        else:
            full_key = pick_key(cage.base.name, cage.signature, mixture.name if mixture else None)
            picks[full_key] = cage, mixture
    return picks, problems
