"""The page of one cage, its JSON twin, its pictures and its downloads."""

import sqlite3
from dataclasses import replace
from typing import Any

from datasette import Response
from markupsafe import Markup

from cage_catalog.cage import Cage, isomer_values
from cage_catalog.drawing import palette
from cage_catalog.drawing.cut import Cut, sparsest_cut
from cage_catalog.errors import CageError, LimitError
from cage_catalog.exports.files import file_name
from cage_catalog.exports.formats import FORMATS
from cage_catalog.exports.record import cage_record
from cage_catalog.model.cagemap import CageMap
from cage_catalog.model.mixture import Mixture
from cage_catalog.model.signature import decode
from cage_catalog.store.lookup import find_cage
from cage_catalog.store.rank import read_rank
from datasette_cages.pages.molecule import molecule_context, molecule_json
from datasette_cages.pictures import flat, scenes
from datasette_cages.pictures.workers import worker_for
from datasette_cages.reading.cards import Card, card_of
from datasette_cages.reading.lookup import cage_in_path, stored_base
from datasette_cages.web.errors import NotFoundError
from datasette_cages.web.links import query_string
from datasette_cages.web.request import PageRequest

#: The export formats that share their extension with a molecule's.
_BEAD_MODELS = ("xyz", "sdf")


async def cage_page(request: PageRequest) -> Response:
    """Show the cage that the path names."""
    cage = await cage_in_path(request)
    if request.format:
        return request.json(await cage_json(request, cage) | await molecule_json(request, cage))
    return await _render(request, cage)


async def row_page(request: PageRequest) -> Response:
    """Show the cage's page at Datasette's address for a row of `cages`."""
    try:
        cage = await request.read(find_cage, request.part("id"))
    except CageError as error:
        raise NotFoundError("No such cage", f"In this catalogue, {error}.") from error
    return await _render(request, cage)


async def thumbnail(request: PageRequest) -> Response:
    """Send the small flat drawing."""
    cage_map = await request.read(_drawable, request.part("base"), request.part("signature"))
    svg = await worker_for(cage_map).run(request, flat.thumbnail, cage_map)
    return request.file(svg, "image/svg+xml")


async def scene(request: PageRequest) -> Response:
    """Send the 3D layout, for the viewer."""
    cage = await cage_in_path(request)
    worker = worker_for(cage.map)
    return request.json(await worker.run(request, scenes.layout_scene, cage.map, cage.classes))


async def download(request: PageRequest) -> Response:
    """Send the cage in an export format."""
    cage, name = await cage_in_path(request), request.part("name")
    offered = _downloads(request, cage)
    if name not in offered:
        formats = ", ".join(offered)
        raise NotFoundError("No such format", f"This cage can be downloaded as {formats}.")
    key = cage.id, cage.map, name  # equal cages of two catalogues differ in their ids
    content = await worker_for(cage.map).run(request, flat.exported, cage, name, key=key)
    file_format = FORMATS[name]
    if name in _BEAD_MODELS:
        file_format = replace(file_format, extension=f"-beads{file_format.extension}")
    return request.file(content, file_format.media_type, file_name(cage, file_format))


async def cage_json(request: PageRequest, cage: Cage) -> dict[str, Any]:
    """Return the cage as `cages export` writes it, with what its page adds."""
    card, rank = await _card_and_rank(request, cage)
    cut = await _cut(request, cage)
    return {
        **cage_record(cage),
        **await _isomer_values(request, cage),
        "names": card.names,
        **rank,
        "sparsest_cut": cut and {"bonds": cut.bonds, "side": cut.side},
        "url": request.links.cage(cage.base.name, cage.signature),
        "downloads": _downloads(request, cage),
    }


async def cage_context(request: PageRequest, cage: Cage, mixture: Mixture | None) -> dict[str, Any]:
    """Return what this page and the comparison both show of a cage, perhaps in a mixture."""
    card, rank = await _card_and_rank(request, cage)
    return {
        "card": replace(card, mixture=mixture),
        "cage": cage,
        "rank": rank,
        "flat": await _flat(request, cage.map, cage),
        **await _isomer_values(request, cage),
    }


async def _render(request: PageRequest, cage: Cage) -> Response:
    address = request.absolute(request.links.cage(cage.base.name, cage.signature))
    mirror = cage.map.mirrored() if cage.mirror_signature else None
    motifs = {s.name: s for m in (mirror, cage.map) if m for s in palette.motif_legend(m)}
    molecule = await molecule_context(request, cage)
    asked = query_string([("mixture", molecule["asked_mixture"])])
    shared = await cage_context(request, cage, molecule["made_from"])
    if crystal := molecule["crystal"]:
        shared["card"] = replace(shared["card"], observed=crystal["observation"].molecule.record)
    context = {
        **shared,
        **molecule,
        "mirror_flat": await _flat(request, mirror, cage) if mirror else None,
        "cut": await _cut(request, cage),
        "legends": {
            "motifs": motifs.values(),
            "classes": palette.class_legend(cage.classes),
            "ports": palette.port_legend(cage.map),
            "labels": palette.label_legend(cage.map),
        },
        "palette": palette,
        "downloads": [(FORMATS[name], link) for name, link in _downloads(request, cage).items()],
        "canonical": address,
        "permalink": f"{address}{asked}",
        "alternate_url_json": f"{address}.json{asked}",
    }
    return await request.render("cage", context)


async def _flat(request: PageRequest, cage_map: CageMap, cage: Cage) -> str:
    """Draw the cage's map or its mirror image, whose motifs are in the same order."""
    try:
        return await worker_for(cage_map).run(request, flat.flat_drawing, cage_map, cage.classes)
    except LimitError as error:
        return Markup('<p class="quiet">Not drawn: {}.</p>').format(error)


async def _cut(request: PageRequest, cage: Cage) -> Cut | None:
    """Find the sparsest cut. Return None for a single motif, or if the worker runs out of time."""
    try:
        return await worker_for(cage.map).run(request, sparsest_cut, cage.map)
    except LimitError:
        return None


async def _isomer_values(request: PageRequest, cage: Cage) -> dict[str, Any]:
    return await worker_for(cage.map).run(request, isomer_values, cage, key=cage.map)


async def _card_and_rank(request: PageRequest, cage: Cage) -> tuple[Card, dict[str, Any]]:
    card = await request.read(card_of, cage, await request.may_view("names"))
    return card, await request.read(read_rank, cage)


def _downloads(request: PageRequest, cage: Cage) -> dict[str, str]:
    return {
        name: request.links.download(cage.base.name, cage.signature, name)
        for name, file_format in FORMATS.items()
        if file_format.holds(cage)
    }


def _drawable(connection: sqlite3.Connection, base_name: str, signature: str) -> CageMap:
    """Decode any cage of the base, stored or not: a row can name a mirror image yet to come."""
    base = stored_base(connection, base_name)
    try:
        cage_map = decode(base, signature)
    except CageError as error:
        raise NotFoundError("Not a signature", f"{error}.") from error
    (largest,) = connection.execute(
        "select coalesce(max(size), 0) from runs where base = ?", [base.name]
    ).fetchone()
    if cage_map.size > largest:
        message = f"No cage of {base.name} in this catalogue is so large."
        raise NotFoundError("No such cage", message)
    return cage_map
