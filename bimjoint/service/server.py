"""Running the application."""

import logging
import socket
from collections.abc import Callable
from contextlib import suppress

import uvicorn

from bimjoint.errors import InputError
from bimjoint.service.app import create_app
from bimjoint.service.settings import Settings


def run(settings: Settings, port: int, started: Callable[[uvicorn.Server, str], None] | None = None) -> None:
    """Serve until interrupted. The socket is opened here, so that a port in use is one clear message."""
    app = create_app(settings)
    is_ipv6 = ":" in settings.host
    try:
        listener = socket.create_server((settings.host, port), family=socket.AF_INET6 if is_ipv6 else socket.AF_INET)
    except OSError as error:
        cause = str(error.strerror or error).partition(" (")[0]
        raise InputError(f"cannot listen on {settings.host}, port {port}: {cause}") from error
    logging.basicConfig(level=logging.WARNING, format="%(asctime)s %(levelname)s %(message)s")
    logging.getLogger("bimjoint.service").setLevel(logging.INFO)
    config = uvicorn.Config(app, log_config=None, access_log=False, ws="none", timeout_graceful_shutdown=5)
    with listener, suppress(KeyboardInterrupt):
        host = f"[{settings.host}]" if is_ipv6 else settings.host
        address = f"http://{host}:{listener.getsockname()[1]}"
        print(f"bimjoint is at {address} (Ctrl+C stops it)", flush=True)
        logging.getLogger(__name__).info("jobs are kept in %s", settings.data)
        server = uvicorn.Server(config)
        if started:
            started(server, address)
        server.run([listener])
