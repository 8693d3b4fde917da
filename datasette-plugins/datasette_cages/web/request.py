"""One request to one catalogue: what it may see, how it reads, and how it answers."""

import os
import re
import shlex
import sqlite3
from collections.abc import AsyncIterator, Callable, Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import parse_qsl

from datasette import Forbidden, Request, Response
from datasette.app import Datasette
from datasette.database import Database
from datasette.utils import tilde_decode

from cage_catalog.errors import InputError, LimitError
from datasette_cages import internals
from datasette_cages.web.links import Links, query_string

T = TypeVar("T")


@dataclass(frozen=True)
class PageRequest:
    """Datasette's request, with the catalogue that it is for."""

    datasette: Datasette
    http: Request
    db: Database

    @classmethod
    def of(cls, datasette: Datasette, http: Request) -> "PageRequest":
        """Return the request to the database that the path names."""
        return cls(datasette, http, internals.database_at(datasette, http.url_vars["database"]))

    @property
    def args(self) -> Any:
        return self.http.args

    @property
    def format(self) -> str | None:
        """Return the path's extension, such as `json`, or None for a page."""
        extension: str | None = self.http.url_vars.get("format")
        return extension

    @property
    def links(self) -> Links:
        return Links(self.datasette.urls, self.db.name)

    @property
    def file_name(self) -> str:
        """Return the file's name, without giving away its folder."""
        return os.fsencode(Path(internals.file_of(self.db)).name).decode(errors="replace")

    @property
    def file_argument(self) -> str:
        """Return the file's name as it is typed in a command."""
        return shlex.quote(self.file_name)

    def part(self, name: str) -> str:
        """Return a named part of the path, decoded."""
        return str(tilde_decode(self.http.url_vars[name]))

    def link(
        self,
        drop: tuple[str, str] | None = None,
        add: tuple[str, object] | None = None,
        path: str | None = None,
        **replaced: object,
    ) -> str:
        """Return this address with an argument dropped, one added, and others replaced.

        A replacement of None removes the argument. The link leads to the first page of rows.
        """
        pairs: list[tuple[str, object]] = [
            (key, value)
            for key, value in parse_qsl(self.http.query_string)
            if (key, value) != drop and key not in (*replaced, "_next")
        ]
        pairs += [*replaced.items(), *([add] if add else [])]
        return f"{path or self.datasette.urls.path(self.http.path)}{query_string(pairs)}"

    def absolute(self, path: str) -> str:
        """Put the scheme and the host before a path."""
        return str(self.datasette.absolute_url(self.http, path))

    async def may_view(self, *tables: str) -> bool:
        """Return whether Datasette would show this actor each of the tables."""
        for table in tables:
            name = self.db.name
            cascade = [("view-table", (name, table)), ("view-database", name), "view-instance"]
            try:
                await self.datasette.ensure_permissions(self.http.actor, cascade)
            except Forbidden:
                return False
        return True

    async def may_run_sql(self) -> bool:
        """Return whether Datasette would run this actor's own SQL."""
        actor, name = self.http.actor, self.db.name
        return bool(
            await self.datasette.permission_allowed(actor, "execute-sql", name, default=True)
        )

    async def require(self, *tables: str) -> None:
        """Raise `Forbidden` unless this actor may view each of the tables."""
        if not await self.may_view(*tables):
            raise Forbidden("You do not have permission to view this table")

    async def read(self, reader: Callable[..., T], *arguments: object) -> T:
        """Call `reader(connection, *arguments)` on one snapshot, whatever an ingest commits."""

        def in_snapshot(connection: sqlite3.Connection) -> T:
            connection.execute("BEGIN")
            try:
                return reader(connection, *arguments)
            finally:
                connection.rollback()

        result: T = await self.db.execute_fn(in_snapshot)
        return result

    async def read_within(self, limit_ms: int, reader: Callable[..., T], *arguments: object) -> T:
        """Do as `read`, but raise `LimitError` if the reader's SQL goes on for longer than this."""

        def limited(connection: sqlite3.Connection) -> T:
            with internals.sqlite_timelimit(connection, limit_ms):
                return reader(connection, *arguments)

        try:
            return await self.read(limited)
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_INTERRUPT:
                raise
            raise LimitError(
                "The query took too long. Narrow it, as to one base and size, or use "
                "`cages select` or `cages query`, which have no time limit"
            ) from None

    async def fetch(self, sql: str, parameters: Mapping[str, Any], most: int) -> list[Any]:
        """Return the first rows of a query, which has Datasette's time limit to give them."""

        def first_rows(connection: sqlite3.Connection) -> list[Any]:
            with closing(connection.execute(sql, parameters)) as cursor:
                return cursor.fetchmany(most)

        return await self.read_within(self.datasette.setting("sql_time_limit_ms"), first_rows)

    @contextmanager
    def noting(self, problems: list[str]) -> Iterator[None]:
        """Let a page go on past bad input, to show it beside the form. JSON and files raise it."""
        try:
            yield
        except InputError as error:
            if self.format:
                raise
            problems.append(str(error))

    async def disconnected(self) -> None:
        """Wait until the browser has given up on this request."""
        await internals.disconnected(self.http)

    async def render(self, name: str, context: Mapping[str, Any], status: int = 200) -> Response:
        """Return the page of the template `cages/NAME.html`."""
        return Response.html(await self.html(name, context), status=status)

    async def html(self, name: str, context: Mapping[str, Any]) -> str:
        """Return the markup of the template `cages/NAME.html`."""
        shared = {
            "database": self.db.name,
            "cage_links": self.links,
            "metadata": internals.metadata(self.datasette, self.db.name),
        }
        return await internals.render(
            self.datasette, self.http, f"cages/{name}.html", {**shared, **context}, name
        )

    def json(self, body: object, status: int = 200) -> Response:
        """Return a JSON response."""
        return internals.allow_cors(self.datasette, Response.json(body, status=status))

    def file(
        self, body: str | bytes, media_type: str, name: str | None = None, permanent: bool = True
    ) -> Response:
        """Return a download with this file name or, without one, a picture to show in place."""
        # An hour, so that a new release does not leave a browser on an old drawing for long.
        headers = {"Cache-Control": "max-age=3600" if permanent else "no-cache"}
        if name is not None:
            headers = {"Content-Disposition": f'attachment; filename="{name}"'}
        response = Response(body, headers=headers, content_type=media_type)
        return internals.allow_cors(self.datasette, response)

    def stream(self, parts: AsyncIterator[str], media_type: str, name: str) -> Response:
        """Return a download that is sent while it is being made."""
        headers = {"Content-Disposition": f'attachment; filename="{name}"'}
        response = internals.streamed(self.http, parts, headers, media_type)
        return internals.allow_cors(self.datasette, response)


def safe_name(name: str) -> str:
    """Reduce a user's name to characters that are safe on any disk and in a header."""
    return re.sub(r"[^a-z0-9]+", "_", name.lower())[:40].strip("_")
