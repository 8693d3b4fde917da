"""Serve one catalogue on this machine, read-only."""

import asyncio
import errno
import socket
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import uvicorn
from datasette.app import Datasette

from cage_catalog.errors import InputError
from cage_catalog.store.connect import StrPath, open_readonly
from datasette_cages import internals

HOST = "127.0.0.1"
#: One person is waiting, so a slow query of theirs may take longer than on a public site.
SETTINGS = {"sql_time_limit_ms": 20_000, "facet_time_limit_ms": 5_000, "max_csv_mb": 0}
SETTINGS["default_cache_ttl"] = 0  # the file may change at any moment


def application(path: StrPath) -> Datasette:
    """Return a Datasette of just this catalogue. Raise `CatalogueError` if the file is not one."""
    open_readonly(path).close()
    datasette = Datasette(settings=SETTINGS)
    datasette.remove_database("_memory")
    name = "".join(letter if letter.isprintable() else "_" for letter in Path(path).stem)
    # Datasette keeps "-" and names with a leading underscore for itself.
    name = name if name.strip("-_") and not name.startswith("_") else f"cages{name}"
    datasette.add_database(internals.ReadOnlyFile(datasette, str(path)), name=name)
    return datasette


def serve(path: StrPath, port: int, on_ready: Callable[[str], object] = print) -> None:
    """Serve until interrupted. `on_ready` gets the address, once it accepts connections."""
    datasette = application(path)
    internals.keep_errors_plain()
    app = datasette.app()

    async def stoppable(scope: object, receive: object, send: object) -> None:
        with suppress(asyncio.CancelledError):  # Ctrl-C cancels the requests that are under way
            await app(scope, receive, send)

    with _listen(port) as listener, suppress(KeyboardInterrupt):
        config = uvicorn.Config(
            stoppable, log_level="critical", lifespan="on", timeout_graceful_shutdown=1
        )
        on_ready(f"http://{HOST}:{listener.getsockname()[1]}/")
        uvicorn.Server(config).run(sockets=[listener])
    internals.interrupt_queries(datasette)  # or Python would wait for a long one to end


def _listen(port: int) -> socket.socket:
    try:
        listener = socket.create_server((HOST, port))
    except OSError as error:
        cause = "is in use" if error.errno == errno.EADDRINUSE else "is not open to this user"
        raise InputError(
            f"port {port} {cause}: choose another with --port, or any free one with --port 0"
        ) from error
    # Connections inherit this. Without it, each small response waits 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
