"""The search box."""

import shlex

from datasette import Response

from cage_catalog.errors import LimitError
from cage_catalog.names.known_shapes import Known
from cage_catalog.names.lookup import find_known, similar_names, usual_spelling
from datasette_cages.pages.shapes import describe_shapes
from datasette_cages.reading.cards import read_cards
from datasette_cages.reading.coverage import Scope, partial_sizes
from datasette_cages.reading.search import Search
from datasette_cages.web.request import PageRequest

_MOST_SHOWN = 60


async def find_page(request: PageRequest) -> Response:
    """Show the first cages and the shapes that match `q`. A lone cage opens at once."""
    text, with_names = request.args.get("q", "").strip(), await request.may_view("names")
    search = Search.of(text, with_names)
    ids = await request.read(search.first_ids, _MOST_SHOWN + 1)
    cards = await request.read(read_cards, ids[:_MOST_SHOWN], with_names)
    if len(cards) == 1:
        return Response.redirect(request.links.fit(cards[0].cage, None))
    context = {
        "text": text,
        "cards": cards,
        "matches": len(cards) if len(ids) <= _MOST_SHOWN else await _count(request, search),
        "partial": await request.read(partial_sizes, Scope([search.sizes])),
        "shapes": await describe_shapes(request, search.shapes),
        "shape_name": shlex.quote(_name(text, search.shapes)),
        "similar": similar_names(text) if text and with_names else [],
        "file": request.file_argument,
    }
    return await request.render("find", context)


async def _count(request: PageRequest, search: Search) -> int | None:
    """Count the matches, or return None if that takes too long."""
    try:
        (row,) = await request.fetch(f"select count(*) from cages where {search.condition}", {}, 1)
    except LimitError:
        return None
    return int(row[0])


def _name(text: str, shapes: list[Known]) -> str:
    """Return the name that `--shape` would take for what was typed."""
    return usual_spelling(text) if find_known(text) else shapes[0].names[0] if shapes else ""
