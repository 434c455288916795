"""Serve a catalogue on loopback, read-only."""

import socket
from collections.abc import Callable
from contextlib import suppress

from birat.catalogue.database import MEMORY, Catalogue, Location, is_frozen
from birat.errors import InputError

_HOST = "127.0.0.1"
# No caching, so that records show as they are computed.
SETTINGS = {"default_cache_ttl": 0, "facet_time_limit_ms": 1000}


def serve(
    *, port: int = 8001, db: Location = None, on_ready: Callable[[str], object] = print
) -> None:
    """Run the site until interrupted. ``on_ready`` hears its address; port 0 picks a free one."""
    import uvicorn
    from datasette.app import Datasette

    with Catalogue(db) as catalogue:
        path = catalogue.path
    if str(path) == MEMORY:
        raise InputError("only a catalogue in a file can be served")
    try:
        listener = socket.create_server((_HOST, port))
    except (OSError, OverflowError) as error:
        cause = str(error).partition(" (")[0]
        raise InputError(f"cannot listen on port {port}: {cause}; choose another port") from None
    with listener:
        files = {"immutables" if is_frozen(path) else "files": [str(path)]}
        server = uvicorn.Server(
            uvicorn.Config(
                Datasette(**files, settings=SETTINGS).app(), log_level="warning", lifespan="on"
            )
        )
        on_ready(f"http://{_HOST}:{listener.getsockname()[1]}/")
        with suppress(KeyboardInterrupt):
            server.run([listener])
