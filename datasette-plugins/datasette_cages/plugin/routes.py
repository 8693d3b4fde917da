"""Which of our views answers which path. A path into any other database never matches."""

import re
from collections.abc import Awaitable, Callable
from functools import partial

from datasette import Request, Response
from datasette.app import Datasette

from cage_catalog.errors import CageError
from datasette_cages import internals
from datasette_cages.browse import other_tables
from datasette_cages.browse.view import cages_table
from datasette_cages.internals import BuiltInView, View, ViewResult
from datasette_cages.pages import cage, fits, home, mixture, molecule, shapes
from datasette_cages.pages.base import base_page
from datasette_cages.pages.compare import compare_page
from datasette_cages.pages.find import find_page
from datasette_cages.pages.sql import sql_page
from datasette_cages.reading.recognise import is_catalogue
from datasette_cages.saved.queries import QUERIES
from datasette_cages.saved.view import saved_query
from datasette_cages.screens.page import screen_page
from datasette_cages.screens.queries import SCREEN_QUERIES, parameter_values
from datasette_cages.web.errors import error_response
from datasette_cages.web.request import PageRequest
from datasette_cages.web.spreadsheets import prepare_csv

Page = Callable[[PageRequest], Awaitable[Response]]
Handler = Callable[[PageRequest, BuiltInView], Awaitable[ViewResult]]

_DATABASE = r"/(?P<database>[^/.]+)"
_CAGE = rf"{_DATABASE}/-/cage/(?P<base>[^/]+)/(?P<signature>[^/]+?)"
_JSON = r"(\.(?P<format>json))?"
_FORMAT = r"(\.(?P<format>(?!db$)\w+))?"

_PAGES: dict[str, Page] = {
    f"{_CAGE}{_JSON}": cage.cage_page,
    rf"{_CAGE}/thumbnail\.svg": cage.thumbnail,
    rf"{_CAGE}/scene\.json": cage.scene,
    rf"{_CAGE}/download/(?P<name>[^/]+)": cage.download,
    rf"{_CAGE}/fit\.json": fits.fitted_shape,
    rf"{_CAGE}/atoms\.json": molecule.atoms,
    rf"{_CAGE}/molecule\.(?P<kind>{'|'.join(molecule.MEDIA_TYPES)})": molecule.download,
    rf"{_DATABASE}/-/mixture/(?P<name>[^/]+?){_JSON}": mixture.mixture_page,
    rf"{_DATABASE}/-/mixture/(?P<name>[^/]+)/block/(?P<motif>[^/]+)\.svg": mixture.block_picture,
    rf"{_DATABASE}/mixtures/(?P<id>[0-9]+)": mixture.mixture_page,
    rf"{_DATABASE}/-/screen/(?P<name>[^/]+?)(\.(?P<format>json|csv|sdf))?": screen_page,
    rf"{_DATABASE}/-/shapes{_JSON}": shapes.shapes_page,
    rf"{_DATABASE}/-/shapes/(?P<size>[0-9]+)/(?P<name>[^/]+)\.svg": shapes.shape_thumbnail,
    rf"{_DATABASE}/cages/(?P<id>[0-9]+)": cage.row_page,
    rf"{_DATABASE}/-/base/(?P<base>[^/]+?){_JSON}": base_page,
    rf"{_DATABASE}/-/compare{_JSON}": compare_page,
    rf"{_DATABASE}/-/find": find_page,
}


async def _saved_query(request: PageRequest, built_in: BuiltInView) -> ViewResult:
    """Run one of our saved queries, or the user's own if that has its name."""
    name = request.part("table")
    if name in internals.users_queries(request.datasette, request.db.name):
        return await other_tables.any_view(request, built_in)
    if name in QUERIES:
        return await saved_query(request, built_in)
    result = await built_in.run(changed=parameter_values(name, request.args))
    return await other_tables.any_view(request, built_in, result)


#: Datasette's own views, each with the handler that runs it. Every CSV passes through one.
_BUILT_IN: dict[str, tuple[str, Handler]] = {
    f"{_DATABASE}{_FORMAT}": ("database", home.database_page),
    f"{_DATABASE}/-/sql{_FORMAT}": ("database", sql_page),
    f"{_DATABASE}/(?P<table>cages){_FORMAT}": ("table", cages_table),
    f"{_DATABASE}/(?P<table>{'|'.join([*QUERIES, *SCREEN_QUERIES])}){_FORMAT}": (
        "table",
        _saved_query,
    ),
    f"{_DATABASE}/(?P<table>{'|'.join(other_tables.TABLES)}){_FORMAT}": (
        "table",
        other_tables.other_table,
    ),
    f"{_DATABASE}/(?P<table>[^/.]+){_FORMAT}": ("table", other_tables.any_view),
    f"{_DATABASE}/(?P<table>(?!-/)[^/]+)/(?P<pks>[^/]+?){_FORMAT}": ("row", other_tables.any_view),
}


def routes(datasette: Datasette) -> list[tuple[internals.RoutePattern, View]]:
    """Return each pattern with its view. The first that matches answers."""
    views = {pattern: _page_view(datasette, page) for pattern, page in _PAGES.items()}
    views |= {pattern: _data_view(datasette, *entry) for pattern, entry in _BUILT_IN.items()}
    views[f"/{_JSON}"] = internals.index_view(datasette, "cages/index.html", home.index_context)
    return [
        (internals.RoutePattern(partial(_match, datasette, re.compile(pattern))), view)
        for pattern, view in views.items()
    ]


def _match(datasette: Datasette, pattern: re.Pattern[str], path: str) -> re.Match[str] | None:
    """Match a path into a catalogue. Look each time, as databases can be added while serving."""
    match = pattern.fullmatch(path)
    if match is None:
        return None
    databases = datasette.databases.values()
    if "database" in match.groupdict():
        databases = [internals.database_at(datasette, match["database"])]
    return match if any(map(is_catalogue, databases)) else None


def _page_view(datasette: Datasette, page: Page) -> View:
    """Guard one of our pages. Each shows cages, so each needs the permission to view that table."""

    async def guarded(request: PageRequest) -> Response:
        if request.http.method not in ("GET", "HEAD"):
            return Response.text("Method not allowed", status=405, headers={"Allow": "GET, HEAD"})
        await request.require("cages")
        return await page(request)

    return _with_error_page(datasette, guarded)


def _data_view(datasette: Datasette, kind: str, handler: Handler) -> View:
    async def compute(built_in: BuiltInView) -> ViewResult:
        request = PageRequest.of(datasette, built_in.request)
        result = await handler(request, built_in)
        if request.format == "csv":
            await prepare_csv(request, result.data)
        return result

    view = internals.data_view(datasette, kind, compute)
    return _with_error_page(datasette, lambda request: view(request.http))


def _with_error_page(datasette: Datasette, page: Page) -> View:
    async def view(request: Request) -> Response:
        page_request = PageRequest.of(datasette, request)
        try:
            return await page(page_request)
        except CageError as error:
            return await error_response(page_request, error)

    return view
