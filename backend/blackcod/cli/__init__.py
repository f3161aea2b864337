"""The command line. Commands import what they need when they run, so that `--help` is instant."""

import os
import sys
from typing import Annotated

import typer

from blackcod.cli import advise, backup, calculators, condition, cross_test, run, serve, study, tune, user, worker
from blackcod.errors import ConflictError, InputError, NotFoundError, UnavailableError
from blackcod.version import __version__

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
app.command()(serve.serve)
app.command()(run.run)
app.command()(tune.tune)
app.command()(cross_test.cross_test)
app.command()(condition.condition)
app.command()(advise.advise)
app.command()(worker.worker)
app.command()(backup.backup)
app.command()(backup.restore)
app.add_typer(user.app, name="user")
app.add_typer(study.app, name="study")
app.add_typer(calculators.assess, name="assess")
app.add_typer(calculators.estimate, name="estimate")


def _show_version(asked: bool) -> None:
    if asked:
        print(f"blackcod {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Compare fishery management procedures by closed-loop simulation. Masses are in tonnes."""


def main() -> None:
    # The matrices are tiny, and the library's idle threads would take cores from the simulation.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        app(prog_name="blackcod")
    except (InputError, ConflictError, NotFoundError, UnavailableError) as error:
        for line in str(error).splitlines():
            print(f"error: {line}", file=sys.stderr)
        sys.exit(2)
