"""A few cages side by side."""

from typing import Any

from datasette import Response
from datasette.utils import tilde_decode

from cage_catalog.cage import Cage
from cage_catalog.errors import CageError
from datasette_cages.pages.cage import cage_context, cage_json
from datasette_cages.pages.molecule import asked_fit
from datasette_cages.reading.lookup import cage_with_key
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
    if request.format:
        records = [await cage_json(request, cage) | {"fit": fit} for cage, fit in picks.values()]
        return request.json({"cages": records, "problems": problems}, status)
    compared = [
        await cage_context(request, cage)
        | {"fit": fit, "without": request.links.compare(*(k for k in picks if k != key))}
        for key, (cage, fit) in picks.items()
    ]
    context = {
        "compared": compared,
        "keys": list(picks),
        "problems": problems,
        "room": len(picks) < MOST_COMPARED,
    }
    return await request.render("compare", context, status)


async def _resolve(
    request: PageRequest, keys: list[str]
) -> tuple[dict[str, tuple[Cage, dict[str, Any] | None]], list[str]]:
    """Find each cage and its fit, under its full key. Say why any other is left out."""
    picks, problems = {}, []
    for key in keys:
        base, _, tail = key.rpartition("/")
        text, _, encoded = tail.partition("@")
        try:
            cage = await request.read(cage_with_key, base, text)
            mixture = tilde_decode(encoded) or request.args.get("mixture")
            fit = await asked_fit(request, cage, mixture)
        except CageError as error:
            problems.append(str(error))
        else:
            name = fit["mixture"] if fit else None
            picks[pick_key(cage.base.name, cage.signature, name)] = cage, fit
    return picks, problems
