"""Every use of Datasette that its documentation does not promise. A new Datasette starts here.

Outside this file are only the names in its templates and their context, which ours extend, and
the keys of a view's data, which are those of its JSON.

This imports Datasette's views, so the plugin's hooks, which load earlier, import it late.
"""

import asyncio
import sqlite3
import threading
from collections.abc import AsyncIterator, Awaitable, Callable, Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import Any

from datasette import Request, Response, __version__, handle_exception
from datasette.app import Datasette
from datasette.database import Database
from datasette.facets import ColumnFacet
from datasette.filters import FilterArguments, Filters
from datasette.plugins import pm
from datasette.utils import (
    MultiParams,
    add_cors_headers,
    await_me_maybe,
    escape_sqlite,
    sqlite_timelimit,
    tilde_decode,
)
from datasette.utils.asgi import AsgiStream
from datasette.views.database import DatabaseView
from datasette.views.index import IndexView
from datasette.views.row import RowView
from datasette.views.table import TableView

from cage_catalog.store.connect import is_frozen

__all__ = ["Filters", "escape_sqlite", "sqlite_timelimit"]

Context = dict[str, Any]
View = Callable[[Request], Awaitable[Any]]

_DATA_VIEWS = {"database": DatabaseView, "table": TableView, "row": RowView}


@dataclass
class ViewResult:
    """What a built-in view has computed, before it is rendered as HTML, JSON or CSV."""

    data: dict[str, Any]
    context: Any
    templates: Any
    status: int | None = None

    def extend(self, more: Callable[[Context], Awaitable[Context]], template: str = "") -> None:
        """Add to the context of the HTML page, and perhaps replace its template."""
        built_in = self.context

        async def context() -> Context:
            given: Context = await await_me_maybe(built_in)
            return given | await more(self.data | given)

        self.context = context
        if template:  # The first template is the user's own for this page, if there is one.
            self.templates = (self.templates[0], template)

    def wrap(self, more: Callable[[Context], Awaitable[Context]], template: str) -> None:
        """Add to the context, and use a template that extends `built_in_template`, Datasette's."""
        *users_own, built_in = self.templates

        async def with_parent(context: Context) -> Context:
            return await more(context) | {"built_in_template": built_in}

        self.extend(with_parent)
        self.templates = (*users_own, template)


@dataclass(frozen=True)
class BuiltInView:
    """One of Datasette's data views, ready to run for a request."""

    request: Request
    compute: Callable[..., Awaitable[Any]]
    options: dict[str, Any]

    @property
    def next_token(self) -> str | None:
        """Return the position of the page, also while Datasette pages through a whole CSV."""
        token: str | None = self.options.get("_next") or self.request.args.get("_next")
        return token

    async def run(
        self,
        without: Collection[str] = (),
        changed: Mapping[str, str] | None = None,
        where: FilterArguments | None = None,
    ) -> ViewResult:
        """Run the view with other arguments. Its links keep those that the user gave."""
        given = self.request.args
        kept = {key: given.getlist(key) for key in given if key not in without}

        class AlteredRequest(Request):  # type: ignore[misc]
            args = MultiParams(kept | {key: [value] for key, value in (changed or {}).items()})

        scope = {**self.request.scope, "cages_where": where}  # for the hook filters_from_request
        options = {key: value for key, value in self.options.items() if key not in without}
        result = await self.compute(AlteredRequest(scope, self.request.receive), **options)
        if isinstance(result, Response):
            raise _Redirected(result)
        return ViewResult(*result)


class _Redirected(Exception):
    """Carries a built-in view's own response past the handler that ran it."""


def data_view(
    datasette: Datasette, kind: str, handler: Callable[[BuiltInView], Awaitable[ViewResult]]
) -> View:
    """Return the view of a `database`, `table` or `row`, with `handler` making its data."""

    class Extended(_DATA_VIEWS[kind]):  # type: ignore[misc,valid-type]
        async def data(self, request: Request, **options: Any) -> Any:
            try:
                result = await handler(BuiltInView(request, super().data, options))
            except _Redirected as redirected:
                return redirected.args[0]
            status = [result.status] if result.status else []
            return result.data, result.context, result.templates, *status

    return _without_prefix(Extended.as_view(datasette))


def index_view(
    datasette: Datasette,
    template: str,
    more: Callable[[Datasette, Request, list[str]], Awaitable[Context]],
) -> View:
    """Return the view of `/`. It uses `template` if `more` adds context for the databases."""

    class Extended(IndexView):  # type: ignore[misc]
        async def render(self, templates: Any, request: Request, context: Any = None) -> Any:
            names = [entry["name"] for entry in context["databases"]]
            if added := await more(datasette, request, names):
                templates, context = [template], context | added
            return await super().render(templates, request, context)

    return _without_prefix(Extended.as_view(datasette))


def _without_prefix(built_in: Callable[[Request, None], Awaitable[Any]]) -> View:
    """Take `base_url` off the request's path, or the view's links would have it twice."""

    async def view(request: Request) -> Any:
        if path := request.scope.get("route_path"):
            request.scope = {**request.scope, "raw_path": path.encode("ascii")}
        return await built_in(request, None)

    return view


@dataclass(frozen=True)
class RoutePattern:
    """Stands in for a compiled pattern, of which Datasette's router calls only `match`."""

    match: Callable[[str], object]


def filter_sql(
    table: str, column: str, lookup: str, typed: str, first: int
) -> tuple[str, dict[str, Any]]:
    """Return Datasette's SQL for one filter, with its parameters numbered from `first`."""
    if lookup not in Filters._filters_by_key:
        return "1", {}  # Datasette ignores it
    sql, given = Filters._filters_by_key[lookup].where_clause(table, column, typed, first)
    values = given if isinstance(given, list) else [] if given is None else [given]
    return sql, {f"p{number}": value for number, value in enumerate(values, first)}


class CsvRow(list[object]):
    """The cells to write for a row. Datasette asks it for its keys by name, to link to a blob."""

    def __init__(self, cells: Iterable[object], stored: Any) -> None:
        super().__init__(cells)
        self._stored = stored

    def __getitem__(self, key: Any) -> Any:
        return self._stored[key]


async def plugin_filters(datasette: Datasette, request: Request, db: Database) -> list[Any]:
    """Return the `FilterArguments` that `_where` and other plugins add to the table `cages`."""
    hooks = pm.hook.filters_from_request(
        request=request, database=db.name, table="cages", datasette=datasette
    )
    return [added for hook in hooks if (added := await await_me_maybe(hook))]


class FacetsExcept(ColumnFacet):  # type: ignore[misc]
    """Datasette's facets, and those of other plugins, except for columns that we count."""

    def __init__(self, counted: Collection[str], **arguments: Any) -> None:
        super().__init__(**arguments)
        kinds = chain.from_iterable(pm.hook.register_facet_classes())
        self._others = [kind(**arguments) for kind in kinds if kind is not ColumnFacet]
        self._configs = []
        #: The counted columns that are asked for, each with "metadata" or "request" for who asked.
        self.wanted: dict[str, str] = {}
        #: How many values a facet shows.
        self.size: int = self.get_facet_size()
        for entry in super().get_configs():
            column = entry["config"].get("column") or entry["config"].get("simple")
            if column in counted:
                self.wanted.setdefault(column, entry["source"])
            else:
                self._configs.append(entry)

    def get_configs(self) -> list[Context]:
        """Return the facets that are left to Datasette."""
        return self._configs

    async def results(self) -> tuple[list[Context], list[str]]:
        """Return the facets of the other columns, and the names of those that timed out."""
        parts = [await facet.facet_results() for facet in (self, *self._others)]
        return [f for found, _ in parts for f in found], [n for _, late in parts for n in late]


def metadata(datasette: Datasette, database: str, table: str | None = None) -> Context:
    """Return the user's metadata, merged with ours, for a database or one of its tables."""
    if table:
        return dict(datasette.table_metadata(database, table))
    return dict(datasette.metadata(database=database))


def users_queries(datasette: Datasette, database: str) -> Collection[str]:
    """Return the names of the saved queries in the user's metadata."""
    return set(datasette.metadata("queries", database=database, fallback=False) or ())


def allow_cors(datasette: Datasette, response: Response) -> Response:
    """Let other sites read the response, if Datasette was started with `--cors`."""
    if datasette.cors:
        add_cors_headers(response.headers)
    return response


async def render(
    datasette: Datasette, request: Request, template: str, context: Context, view_name: str
) -> str:
    """Render a template with what Datasette's `base.html` and other plugins' hooks expect."""
    context = {"datasette_version": __version__, **context}
    return str(await datasette.render_template(template, context, request, view_name=view_name))


async def disconnected(request: Request) -> None:
    """Wait until the browser has given up on a request."""
    while (await request.receive())["type"] != "http.disconnect":
        pass


def streamed(
    request: Request, parts: AsyncIterator[str], headers: dict[str, str], media_type: str
) -> Response:
    """Return a response that sends each part as it comes, for as long as the browser waits."""

    async def send(writer: Any) -> None:
        left = asyncio.ensure_future(disconnected(request))
        try:
            async for part in parts:
                if left.done():
                    break
                await writer.write(part)
        finally:
            left.cancel()

    return AsgiStream(send, headers=headers, content_type=media_type)


def database_at(datasette: Datasette, part: str) -> Database | None:
    """Return the database that this part of a path names."""
    route = tilde_decode(part)
    return next((db for db in datasette.databases.values() if db.route == route), None)


def file_of(db: Database) -> str:
    """Return the path of a database's file. It is empty for one in memory."""
    return "" if db.is_memory else str(db.path or "")


def connect(db: Database) -> sqlite3.Connection:
    """Open a new read-only connection, without waiting for the event loop."""
    connection: sqlite3.Connection = db.connect()
    return connection


class ReadOnlyFile(Database):  # type: ignore[misc]
    """Unlike Datasette's own, this opens a path with `?`, `#` or `%`, or in a read-only folder.

    It also owns its connections, where Datasette keeps them by name for ever. So another database
    can take its name, and they close when the last request has done with this one.
    """

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._of_thread = threading.local()

    async def execute_fn(self, fn: Callable[[sqlite3.Connection], Any]) -> Any:
        if self.ds.executor is None:
            return await super().execute_fn(fn)

        def in_thread() -> Any:
            if not hasattr(self._of_thread, "connection"):
                connection = self.connect()
                self.ds._prepare_connection(connection, self.name)
                self._of_thread.connection = connection
            return fn(self._of_thread.connection)

        return await asyncio.get_running_loop().run_in_executor(self.ds.executor, in_thread)

    def connect(self, write: bool = False) -> sqlite3.Connection:
        if write:  # for a saved query of the user's own, after `replace_database`
            writer: sqlite3.Connection = super().connect(write)
            return writer
        file = Path(self.path).resolve()
        mode = "immutable=1" if is_frozen(file) else "mode=ro"
        connection = sqlite3.connect(f"{file.as_uri()}?{mode}", uri=True, check_same_thread=False)
        self._all_file_connections.append(connection)
        return connection


def replace_database(datasette: Datasette, old: Database, new: Database) -> None:
    """Serve `new` with the name, the route and the place of `old`."""
    new.name, new.route = old.name, old.route
    datasette.databases = datasette.databases | {old.name: new}


def interrupt_queries(datasette: Datasette) -> None:
    """Stop every query that is running."""
    for db in datasette.databases.values():
        for connection in db._all_file_connections:
            with suppress(sqlite3.ProgrammingError):  # it is closed
                connection.interrupt()


def keep_errors_plain() -> None:
    """Stop Datasette from printing a traceback for each 404, as it does if `rich` is installed."""
    handle_exception.rich = None
