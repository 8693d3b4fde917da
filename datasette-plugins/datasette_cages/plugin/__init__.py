"""The Datasette hooks. Each leaves alone any database that is not a catalogue.

This is a package because Datasette looks for `static` and `templates` inside the plugin. It loads
while Datasette is still importing itself, so whatever needs Datasette's views is imported late.
"""

import sqlite3
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

from datasette import Request, hookimpl
from jinja2 import Environment

from cage_catalog.store.connect import has_format_3
from datasette_cages.display import cells
from datasette_cages.display.columns import catalogue_metadata
from datasette_cages.display.values import value_text
from datasette_cages.plugin.templating import HELPERS
from datasette_cages.reading.recognise import is_catalogue
from datasette_cages.saved import queries
from datasette_cages.screens.queries import SCREEN_QUERIES
from datasette_cages.web.links import STATIC, Links

if TYPE_CHECKING:
    from datasette.app import Datasette

_Hook = TypeVar("_Hook", bound=Callable[..., Any])


def _hook(function: _Hook) -> _Hook:
    marked: _Hook = hookimpl(function)
    return marked


def _serves_catalogue(datasette: "Datasette", database: str | None) -> bool:
    return is_catalogue(datasette.databases.get(database))


@_hook
def register_routes(datasette: "Datasette") -> Any:
    """Add our pages, and our versions of the built-in ones."""
    from datasette_cages.plugin.routes import routes

    return routes(datasette)


@_hook
def asgi_wrapper(datasette: "Datasette") -> Any:
    """Before each request, follow any catalogue whose file was replaced."""
    from datasette_cages.plugin.following import following_files

    return partial(following_files, datasette)


@_hook
def get_metadata(datasette: "Datasette") -> dict[str, Any]:
    """Describe each catalogue's tables and columns."""
    names = [name for name, db in datasette.databases.items() if is_catalogue(db)]
    return {"databases": {name: catalogue_metadata() for name in names}} if names else {}


@_hook
def canned_queries(datasette: "Datasette", database: str) -> Any:
    """Add the saved queries, unless the user has one of the same name."""
    from datasette_cages.internals import users_queries

    async def ours() -> dict[str, Any]:
        offered, users_own = queries.canned_queries(), users_queries(datasette, database)
        if await datasette.databases[database].execute_fn(has_format_3):
            offered |= {name: query.canned() for name, query in SCREEN_QUERIES.items()}
        return {name: query for name, query in offered.items() if name not in users_own}

    return ours if _serves_catalogue(datasette, database) else {}


@_hook
def permission_allowed(datasette: "Datasette", actor: Any, action: str, resource: Any) -> Any:
    """Deny our saved queries to whoever may not view the tables that they read."""
    if action != "view-query" or resource[1] not in (*queries.QUERIES, *SCREEN_QUERIES):
        return None

    async def is_allowed() -> bool | None:
        from datasette_cages.reading.predictions import SCREEN_TABLES

        for name in ("cages", *(SCREEN_TABLES if resource[1] in SCREEN_QUERIES else ())):
            table = (resource[0], name)
            if not await datasette.permission_allowed(actor, "view-table", table, default=True):
                return False
        return None

    return is_allowed if _serves_catalogue(datasette, resource[0]) else None


@_hook
def filters_from_request(request: Request) -> Any:
    """Hand a built-in view the conditions that `internals.BuiltInView.run` was given."""
    return request.scope.get("cages_where")


@_hook
def render_cell(
    datasette: "Datasette", database: str, table: str | None, row: Any, column: str, value: Any
) -> Any:
    """Draw signatures, and write values as a chemist would."""
    if not _serves_catalogue(datasette, database):
        return None
    links = Links(datasette.urls, database)
    return cells.render(datasette.databases[database], links, table, row, column, value)


@_hook
def prepare_connection(datasette: "Datasette", database: str, conn: sqlite3.Connection) -> None:
    """Add the SQL functions such as `sparsity_text`."""
    if _serves_catalogue(datasette, database):
        for column in ("sparsity", "faces", "point_group"):
            conn.create_function(
                f"{column}_text", 1, partial(value_text, column), deterministic=True
            )


@_hook
def prepare_jinja2_environment(env: Environment) -> None:
    """Give the templates their helpers."""
    env.globals["cage_helpers"] = HELPERS


@_hook
def extra_template_vars(datasette: "Datasette", database: str | None, request: Request) -> Any:
    """Give each page of a catalogue `cage_sql`, the SQL editor's address, if it may be used."""
    if request is None or not _serves_catalogue(datasette, database):
        return {}
    from datasette_cages.web.request import PageRequest

    async def variables() -> dict[str, str | None]:
        page = PageRequest(datasette, request, datasette.databases[database])
        return {"cage_sql": page.links.sql() if await page.may_run_sql() else None}

    return variables


@_hook
def extra_css_urls(datasette: "Datasette", database: str | None, template: str | None) -> list[str]:
    """Add our style sheets to a catalogue's pages."""
    if not (_serves_catalogue(datasette, database) or template == "cages/index.html"):
        return []
    sheets = ("theme", "gallery", "browse", "figures", "predictions", "screens")
    return [datasette.urls.static_plugins(STATIC, f"{sheet}.css") for sheet in sheets]
