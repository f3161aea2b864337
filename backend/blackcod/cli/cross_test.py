"""`blackcod cross-test`."""

import textwrap
from typing import TYPE_CHECKING, Annotated

import typer

from blackcod.cli import tune
from blackcod.cli.common import Format, FormatOption, StudyArgument, emit, emit_table, read_study, tell

if TYPE_CHECKING:
    from blackcod.figures.cross_test import CrossTable


def cross_test(
    study: StudyArgument = None,
    *,
    setting: tune.SettingOption,
    statistic: tune.StatisticOption,
    procedure: Annotated[
        list[str] | None,
        typer.Option(metavar="LABEL", help="Repeat it for several. Absent: all that have the setting."),
    ] = None,
    sets: Annotated[
        list[str] | None,
        typer.Option(
            "--set", metavar="NAME", help="reference, robustness or a scenario. Give two or more. Absent: both sets."
        ),
    ] = None,
    target: tune.TargetOption = None,
    years: tune.YearsOption = None,
    ends: tune.RangeOption = None,
    replicates: tune.ReplicatesOption = None,
    seed: tune.SeedOption = None,
    threads: tune.ThreadsOption = None,
    output: FormatOption = Format.TABLE,
) -> None:
    """Tune procedures on each set of scenarios, and run each tuned procedure on every set."""
    from blackcod.design.cross_test import CROSS_TEST_HEADER, SETS, CrossTest, CrossTestAnswer
    from blackcod.design.questions import with_draws
    from blackcod.figures.cross_test import cross_table
    from blackcod.files.delimited import csv_text
    from blackcod.jobs.cross_tests import CrossTestJob
    from blackcod.language.catalog import Language
    from blackcod.settings import read_settings
    from blackcod.study.validation import validate

    inputs = with_draws(read_study(study), replicates, seed)
    goal = {"setting": setting, "range": ends, "statistic": statistic, "years": years, "target": target}
    wanted = validate(CrossTest, goal | {"procedures": procedure or None, "sets": sets or SETS})
    job = CrossTestJob(inputs.with_further() if procedure else inputs, wanted)
    tell(f"Tuning {setting} on {' and '.join(wanted.sets)}, with {inputs.replicates:,} replicates")
    with tune.progress() as report:
        tested = job.compute(threads or read_settings().threads, report)

    if output is Format.TABLE:
        emit(" ".join(filter(None, [f"{inputs.title}.", inputs.notice])))
        emit(f"{inputs.replicates:,} replicates; seed {inputs.seed}.\n\n")
        _print(cross_table(tested, inputs, Language()))
    else:
        answer = CrossTestAnswer.of(tested)
        emit(csv_text(CROSS_TEST_HEADER, answer.lines()) if output is Format.CSV else answer.model_dump_json(indent=1))


def _print(table: "CrossTable") -> None:
    marks = {True: " pass", False: " FAIL", None: ""}
    header = [f"{textwrap.fill(each.name, 16)}\n{each.aim}" for each in table.columns]
    header[0] = f"The aim:\n{header[0]}"
    rows = [
        [
            line.crossing.tuned.original.label,
            line.tuned_on,
            f"{line.value} ({line.remark})" if line.remark else line.value,
            line.run_on,
            *(f"{'? ' * each.too_close}{each.text}{marks[each.met]}" for each in line.entries),
        ]
        for line in table.lines
    ]
    emit_table(["Procedure", "Tuned on", table.setting, "Run on", *header], rows, 4)
    if any(each.too_close for line in table.lines for each in line.entries):
        emit("? Too close to call.")
    emit("\n" + "\n".join(table.sentences))
