"""`blackcod worker`."""

from contextlib import closing
from typing import Annotated

import typer

from blackcod.errors import refuse


def worker(
    processes: Annotated[int | None, typer.Option(min=1, max=256, help="Absent: one for each core.")] = None,
    check: Annotated[bool, typer.Option("--check", help="Only check that a worker on this machine is alive.")] = False,
) -> None:
    """Compute a server's runs. It needs the server's BLACKCOD_BROKER_URL and BLACKCOD_DATABASE_URL."""
    from blackcod.settings import read_settings, start_logging

    settings = read_settings()
    if settings.broker_url is None:
        raise refuse("is not set; a server without it computes its own runs", "BLACKCOD_BROKER_URL")

    if check:
        from blackcod.jobs.worker import check_alive_here
        from blackcod.store.database import Database

        with closing(Database(settings.home, settings.database_url)) as database:
            check_alive_here(database)
        return

    from blackcod.jobs.cells import available_cores
    from blackcod_worker.app import work

    start_logging(settings)
    work(settings, settings.broker_url, processes or settings.threads or available_cores())
