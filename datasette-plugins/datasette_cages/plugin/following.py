"""Keep each request on the file that has a catalogue's name now, or say that none has."""

from collections.abc import Awaitable, Callable
from typing import Any

from datasette import Response
from datasette.app import Datasette

from datasette_cages import internals
from datasette_cages.reading.replaced import reopen_replaced

Application = Callable[[dict[str, Any], object, object], Awaitable[None]]


def following_files(datasette: Datasette, application: Application) -> Application:
    """Wrap an ASGI application. It is not called for the pages of a catalogue that is gone."""

    async def wrapped(scope: dict[str, Any], receive: object, send: object) -> None:
        gone = reopen_replaced(datasette) if scope["type"] == "http" else []
        if gone:
            path = scope["path"].removeprefix(datasette.setting("base_url")).lstrip("/")
            first = path.partition("/")[0].partition(".")[0]
            if not first or internals.database_at(datasette, first) in gone:
                await _gone(path.endswith(".json")).asgi_send(send)
                return
        await application(scope, receive, send)

    return wrapped


def _gone(as_json: bool) -> Response:
    # A page would need the file, as Datasette reads every database before it renders one.
    message = (
        "The catalogue's file was deleted, or replaced by one that is not a catalogue. "
        "Reload this page when a catalogue has its name again."
    )
    if as_json:
        return Response.json({"ok": False, "error": message, "status": 503}, status=503)
    return Response.text(message, status=503)
