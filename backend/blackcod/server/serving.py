"""Listening on a port."""

import contextlib
import socket
import sys
from collections.abc import Callable, Sequence

import uvicorn

from blackcod.accounts.users import has_administrator
from blackcod.errors import InputError, refuse
from blackcod.jobs.service import Service
from blackcod.server.app import create_app
from blackcod.server.guards import is_loopback
from blackcod.settings import Settings, read_settings, start_logging
from blackcod.store.database import Database
from blackcod.study.kinds import AnyStudy


def serve(host: str, port: int, studies: Sequence[AnyStudy], announce: Callable[[str], None]) -> None:
    """Serve until interrupted. `announce` gets the address once it is being listened on."""
    settings, exposed = read_settings(), not is_loopback(host)
    if exposed:
        _require_administrator(host, settings)
    with _listen(host, port) as listener:
        start_logging(settings)
        service = Service(settings, studies)
        # A study beyond the limits of one run can still be run in parts, and its page says so.
        with contextlib.suppress(InputError):
            service.current_run(service.front_study)
        # Kernels last about a millisecond, and should not then wait five for a page to be written.
        sys.setswitchinterval(0.001)
        announce(f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}")
        config = uvicorn.Config(create_app(service, locked=exposed), log_level="warning", timeout_graceful_shutdown=3)
        with contextlib.suppress(KeyboardInterrupt):
            uvicorn.Server(config).run([listener])


def _require_administrator(host: str, settings: Settings) -> None:
    with contextlib.closing(Database(settings.home, settings.database_url)) as database:
        if not has_administrator(database):
            raise refuse(
                f"{host} would open the server, which has no login, to other computers; "
                "first make an administrator with `blackcod user add NAME`, or use 127.0.0.1",
                "--host",
            )


def _listen(host: str, port: int) -> socket.socket:
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        cause = (error.strerror or "").partition(" (")[0]
        raise refuse(f"cannot listen on {host}:{port} ({cause}); choose another port", "--port") from None
    # Connections inherit this. Without it, a reply sent in two parts waits 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
