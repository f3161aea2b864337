"""`blackcod assess` and `blackcod estimate`, whose commands are made from the calculators when they are asked for."""

import inspect
import json
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer.core import TyperGroup

from blackcod.cli.applying import ApplyOption, DryRunOption, apply_fragment
from blackcod.cli.common import Format, FormatOption, emit, emit_table, tell
from blackcod.errors import InputError, Problem, refuse

if TYPE_CHECKING:
    from blackcod.calculators.calculator import Calculator
    from blackcod.calculators.finding import Finding
    from blackcod.calculators.options import Option

PlotOption = Annotated[
    Path | None, typer.Option("--plot", metavar="FILE.html", help="Also write the plots, as a page that opens offline.")
]
_FragmentOption = Annotated[
    Path | None, typer.Option("--fragment", metavar="FILE.yaml", help="Also write what a study takes as it stands.")
]
_FRAGMENT_HEAD = "# From blackcod, to be copied into a study."


class _Calculators(TyperGroup):
    """So that `blackcod --help` imports none of them."""

    def list_commands(self, ctx: Any) -> list[str]:
        return [*self._calculators(), *super().list_commands(ctx)]

    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        calculator = self._calculators().get(cmd_name)
        return _command(calculator) if calculator else super().get_command(ctx, cmd_name)

    def _calculators(self) -> dict[str, "Calculator[Any, Any]"]:
        from blackcod.calculators.catalog import CALCULATORS

        return {each.name: each for each in CALCULATORS if each.group == self.name}


assess = typer.Typer(cls=_Calculators, no_args_is_help=True, help="Fit an assessment to real data.")
estimate = typer.Typer(cls=_Calculators, no_args_is_help=True, help="Turn raw samples into a model's inputs.")


def _command(calculator: "Calculator[Any, Any]") -> Any:
    from blackcod.calculators.calculator import renamed
    from blackcod.calculators.presenting import VALUES

    def command(**given: Any) -> None:
        _carry_out(calculator, given)

    flags = _flags(calculator)
    common: dict[str, tuple[Any, Any]] = {"_format": (FormatOption, Format.TABLE), "_plot": (PlotOption, None)}
    if calculator.printed is None and (tables := calculator.finding.table_names()):
        choice = typer.Option("--table", metavar="|".join([VALUES, *tables]), help="Which table CSV holds.")
        common["_table"] = (Annotated[str | None, choice], None)
    if "fragment" in calculator.finding.model_fields:
        common |= {"_fragment": (_FragmentOption, None), "_apply": (ApplyOption, None)}
        common["_dry_run"] = (DryRunOption, False)
    own = {each.name: _parameter(each, renamed(each.description or each.title, flags)) for each in calculator.inputs}
    parameters = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, annotation=annotation, default=default)
        for name, (annotation, default) in (own | common).items()
    ]
    command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {each.name: each.annotation for each in parameters}
    app = typer.Typer(add_completion=False)
    app.command(calculator.name, help=renamed(calculator.summary, flags))(command)
    return typer.main.get_command(app)


def _flag(name: str) -> str:
    return "FILE" if name == "file" else f"--{name.replace('_', '-')}"


def _flags(calculator: "Calculator[Any, Any]") -> dict[str, str]:
    return {name: _flag(name) for name in (*calculator.options.model_fields, "table")}


def _parameter(option: "Option", help_text: str) -> tuple[Any, Any]:
    """The annotation and the default that Typer reads."""
    kind: Any = Path if option.is_file else option.kind
    if option.parts:
        kind = tuple[(kind,) * len(option.parts)]  # type: ignore[misc]
    elif option.many:
        kind, help_text = list[kind], help_text if option.name == "file" else f"{help_text} May be repeated."
    flag, metavar = _flag(option.name), " ".join(option.parts).upper() or "|".join(map(str, option.choices)) or None
    if option.name == "file":
        # Without its own check of the path, so that the refusal is the product's.
        declared = typer.Argument(help=help_text, readable=False)
    else:
        flag += f"/--no-{flag[2:]}" if option.default is True else ""
        declared = typer.Option(flag, help=help_text, metavar=metavar, readable=False)
    default = list(option.default) if option.many and option.default else option.default
    return Annotated[kind | None, declared], inspect.Parameter.empty if option.required else default


def _carry_out(calculator: "Calculator[Any, Any]", given: dict[str, Any]) -> None:
    from blackcod.calculators.calculator import NotConvergedError, renamed
    from blackcod.calculators.calling import call
    from blackcod.calculators.presenting import csv_of, fragment_text

    output, plot, table, fragment = (given.pop(name, None) for name in ("_format", "_plot", "_table", "_fragment"))
    study, dry_run = given.pop("_apply", None), given.pop("_dry_run", False)
    flags = _flags(calculator)
    try:
        finding = call(calculator, {name: value for name, value in given.items() if value not in (None, [], ())})
        csv = csv_of(finding, table, calculator.main_table, calculator.printed)
    except NotConvergedError as error:
        for line in (*(f"note: {note}" for note in error.notes), *(f"error: {each}" for each in error.problems)):
            tell(renamed(line, flags))
        raise typer.Exit(1) from None
    except InputError as error:
        raise InputError(*(_with_flags(problem, flags) for problem in error.problems)) from None
    words = {name: [renamed(each, flags) for each in getattr(finding, name)] for name in ("notes", "warnings")}
    finding = finding.model_copy(update=words)
    if fragment:
        if (text := fragment_text(finding)) is None:
            raise refuse("these results give nothing that a study takes", "--fragment")
        _write_fragment(fragment, text)
    show(finding, calculator.title, output, plot, csv=csv, keys=calculator.printed)
    apply_fragment(study, getattr(finding, "fragment", None), dry_run=dry_run)


def _with_flags(problem: Problem, flags: dict[str, str]) -> Problem:
    from blackcod.calculators.calculator import renamed

    name, *parts = problem.field.partition("[")[0].split(".")
    field = " ".join([flags[name], *parts]) if name in flags and not problem.file else problem.field
    return replace(problem, field=field, message=renamed(problem.message, flags))


def show(
    finding: "Finding",
    title: str,
    output: Format,
    plot: Path | None = None,
    *,
    csv: str | None = None,
    keys: frozenset[str] | None = None,
) -> None:
    """Print any finding, and write its plots. CSV holds its values unless `csv` is given."""
    from blackcod.calculators.presenting import VALUES, csv_of, layouts, offline_page
    from blackcod.language.catalog import Language

    for line in (*(f"note: {each}" for each in finding.notes), *(f"warning: {each}" for each in finding.warnings)):
        tell(line)
    if plot:
        if plot.suffix.lower() not in (".html", ".htm"):  # a slip must not replace the data
            raise refuse(f"the plots are a web page, so end the name with .html, as in {plot.stem}.html", "--plot")
        _write(plot, offline_page(finding, title, Language()))
    if output is Format.JSON:
        emit(json.dumps(finding.written(keys), indent=1))
    elif output is Format.CSV:
        emit(csv or csv_of(finding, VALUES))
    else:
        for position, layout in enumerate(layouts(finding, Language(), 6, keys)):
            if layout.name != VALUES:
                emit(f"\n{layout.title}" if position else layout.title)
            # With a hyphen for a minus, which other programs read.
            rows = [[cell.replace("−", "-") for cell in row] for row in layout.rows]
            emit_table(layout.header, rows, layout.text_columns)


def _write_fragment(path: Path, text: str) -> None:
    """It replaces only an earlier fragment, never the study that it is meant for."""
    start = b""
    with suppress(OSError, ValueError):
        start = path.read_bytes()[: len(_FRAGMENT_HEAD)] if path.is_file() else b""
    if start not in (b"", _FRAGMENT_HEAD.encode()):
        raise refuse("holds something else, which would be lost; choose a new name", file=str(path))
    _write(path, f"{_FRAGMENT_HEAD}\n{text}")


def _write(path: Path, text: str) -> None:
    try:
        path.write_text(text, encoding="utf-8")
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise refuse(f"cannot be written ({cause}); choose another place", file=str(path)) from None
