"""`blackcod tune`."""

import io
import json
import sys
import textwrap
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from blackcod.cli.common import Format, FormatOption, StudyArgument, emit, emit_table, read_study, tell
from blackcod.errors import refuse

if TYPE_CHECKING:
    from blackcod.design.answers import Tuned
    from blackcod.study.procedure import Procedure
    from blackcod.study.study import Study

_SETTINGS = (
    "max_harvest_rate, lower, upper, floor, cap, min_increase, max_change, phase_in_years, interval, data_lag, "
    "size_limit, release_cap, or a method's own: spr, marks, examined, experiment_interval, tags, "
    "true_reporting_rate, multiplier, smoothing or catch."
)
SettingOption = Annotated[str, typer.Option(metavar="NAME", help=f"The one to vary: {_SETTINGS}")]
StatisticOption = Annotated[
    str, typer.Option(metavar="ID", help="The objective or statistic that is to meet a target.")
]
TargetOption = Annotated[
    float | None, typer.Option(metavar="X", help="Write 0.95 for 95%. Absent: the objective's required level.")
]
YearsOption = Annotated[
    tuple[int, int] | None, typer.Option(metavar="FIRST LAST", help="Of the statistic. Absent: its own.")
]
RangeOption = Annotated[
    tuple[float, float] | None,
    typer.Option("--range", metavar="LOW HIGH", help="Of the setting. Absent: one that suits the stock."),
]
ReplicatesOption = Annotated[int | None, typer.Option(help="Futures to simulate in each cell. Absent: the study's.")]
SeedOption = Annotated[int | None, typer.Option(help="Of the random draws. Absent: the study's.")]
ThreadsOption = Annotated[int | None, typer.Option(min=1, max=256, help="Absent: one for each core.")]


def tune(
    study: StudyArgument = None,
    *,
    procedure: Annotated[str, typer.Option(metavar="LABEL", help="The procedure to start from.")],
    setting: SettingOption,
    statistic: StatisticOption,
    target: TargetOption = None,
    years: YearsOption = None,
    ends: RangeOption = None,
    replicates: ReplicatesOption = None,
    seed: SeedOption = None,
    threads: ThreadsOption = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the tuned procedure here, as YAML or (.json) JSON.")
    ] = None,
    output: FormatOption = Format.TABLE,
) -> None:
    """Find the value of one setting at which a statistic just meets a target, and confirm it on fresh draws."""
    from blackcod.design.questions import Goal, with_draws
    from blackcod.design.records import TUNING_HEADER, TuningAnswer
    from blackcod.files.delimited import csv_text
    from blackcod.jobs.trials import TuningJob
    from blackcod.language.catalog import Language
    from blackcod.language.inquiries import tuning_words
    from blackcod.performance.weights import default_weights
    from blackcod.settings import read_settings
    from blackcod.study.validation import validate

    inputs = with_draws(read_study(study), replicates, seed)
    goal = validate(Goal, {"setting": setting, "range": ends, "statistic": statistic, "years": years, "target": target})
    job = TuningJob(inputs, inputs.with_further().procedure(procedure), goal, default_weights(inputs), worst=False)
    tell(f"Tuning {setting} on {inputs.replicates:,} replicates")
    with progress() as report:
        tuned = job.compute(threads or read_settings().threads, report)

    answer, words = TuningAnswer.of(tuned), " ".join(tuning_words(tuned, Language()).sentences)
    if output is Format.TABLE:
        _print_table(inputs, tuned)
        emit("\n" + textwrap.fill(words, 100))
    else:
        emit(csv_text(TUNING_HEADER, answer.rows()) if output is Format.CSV else answer.model_dump_json(indent=1))
        tell(words)
    if out is not None:
        _write(tuned.procedure.model_copy(update={"note": words}), out)
        if answer.outcome == "never_met":
            tell(f"warning: {out} holds the nearest value, which does not meet the target")


@contextmanager
def progress() -> Iterator[Callable[[float], None]]:
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty()) as bar:
        task = bar.add_task("", total=1)
        yield lambda share: bar.update(task, completed=share)


def _print_table(study: "Study", tuned: "Tuned") -> None:
    from blackcod.language.catalog import Language
    from blackcod.language.inquiries import SettingWords, tuning_measure
    from blackcod.performance.ranking import Verdict

    setting, measure = SettingWords(tuned.setting, Language(), tuned.original), tuning_measure(tuned, Language())
    tuning, rows = tuned.tuning, []
    tried = [(value, each, "<" if value == tuning.value else "") for value, each in tuning.tried.items()]
    for value, estimate, remark in (*tried, (tuning.value, tuning.confirmation, "fresh draws")):
        verdict = Verdict(tuned.aim, estimate)
        mark = f"{'? ' if verdict.too_close else ''}{'pass' if verdict.met else 'FAIL'}"
        rows.append([setting.text(value), measure.verdict(verdict), measure.error(estimate), mark, remark])
    emit(" ".join(filter(None, [f"{study.title}.", study.notice])))
    emit(f"Scenarios, weighted; {study.replicates:,} replicates; seed {tuned.seed}, then {tuned.fresh_seed}.\n\n")
    emit_table([setting.title, f"{textwrap.fill(tuned.aim.name, 24)}\n{measure.aim(tuned.aim)}", "", "", ""], rows, 0)
    if any(row[3].startswith("?") for row in rows):
        emit("? Too close to call.")


def _write(procedure: "Procedure", path: Path) -> None:
    from ruamel.yaml import YAML

    text = io.StringIO()
    if path.suffix.lower() == ".json":
        text.write(json.dumps(procedure.written(), indent=1) + "\n")
    else:
        YAML().dump(procedure.written(), text)
    try:
        path.write_text(text.getvalue(), encoding="utf-8")
    except OSError as error:
        raise refuse(f"cannot be written ({error.strerror}); check the path", file=str(path)) from None
