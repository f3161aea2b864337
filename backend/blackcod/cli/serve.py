"""`blackcod serve`."""

from typing import Annotated

import typer

from blackcod.cli.common import read_any_study


def serve(
    host: Annotated[
        str, typer.Option(help="The address to listen on. Any but loopback needs an administrator: see `user add`.")
    ] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = 8000,
    study: Annotated[
        list[str] | None,
        typer.Option(help="A study of your own to load or reload; may be repeated. The first is the front page."),
    ] = None,
) -> None:
    """Serve the dashboard and the REST API."""
    from blackcod.server import serving

    studies = [read_any_study(name) for name in study or []]
    serving.serve(
        host, port, studies, lambda address: print(f"blackcod is at {address}  (Ctrl+C stops it)", flush=True)
    )
