"""`assess age-structured`: the operating model's own fit, as an assessment (ADF&G 2016, section V)."""

from typing import TYPE_CHECKING, Annotated, Any

from pydantic import Field

from blackcod.calculators.calculator import Calculator, NotConvergedError
from blackcod.calculators.conditioning.records import FitFinding
from blackcod.calculators.options import InputFile, Options, OrStudy, about
from blackcod.errors import refuse
from blackcod.language.catalog import N_, Language
from blackcod.study.conditioning_options import MAX_PEELS, ConditioningOptions
from blackcod.study.fields import Flag, Whole

if TYPE_CHECKING:
    from blackcod.study.study import Study

# Whoever asks is waiting, and cannot cancel. A larger fit is for `condition`.
_MOST_WORK = 100_000_000  # parameters² × years × classes


class AgeStructuredOptions(Options):
    file: Annotated[
        InputFile,
        OrStudy,
        about(
            N_("Study"),
            N_("A study, or its workbook or archive; or the ADMB input file of the Chatham Strait model."),
        ),
    ]
    peels: Annotated[
        Whole,
        Field(ge=0, le=MAX_PEELS),
        about(N_("Retrospective years"), N_("How many of the last years to leave out in turn; 0 for none.")),
    ] = 0
    ageing_error: Annotated[
        Flag, about(N_("Use the ageing error"), N_("Without it, every fish is taken to be the age that was read."))
    ] = True


def _study_in(file: InputFile) -> tuple["Study", list[str], list[str]]:
    """With notes and warnings on how it was read."""
    from blackcod.files.archives import SourceFile
    from blackcod.files.assessments import chatham
    from blackcod.files.assessments.findings import Findings
    from blackcod.files.importing import ImportOptions, import_files
    from blackcod.study.kinds import simulated

    source, findings = SourceFile(file.name, file.content), Findings()
    if chatham.recognises(source):
        return chatham.read(source, findings), findings.assumptions, []
    imported = import_files([source], ImportOptions())[1]
    return simulated(imported.study), [*imported.assumptions, *imported.notes], list(imported.warnings)


def _calculate(options: AgeStructuredOptions, language: Language) -> FitFinding:
    from dataclasses import replace

    from blackcod.calculators.conditioning.report import finding_of
    from blackcod.estimation.conditioning.model import Model
    from blackcod.files.assessments.findings import Findings
    from blackcod.jobs.conditioning import condition

    study, notes, warnings = _study_in(options.file)
    model = Model(study)
    if len(model.parameters.names) ** 2 * len(model.years) * model.past.biology.natural_mortality.size > _MOST_WORK:
        raise refuse("is too large to fit while you wait; condition it, which shows its progress", "file")
    done = condition(study, ConditioningOptions(peels=options.peels, ageing_error=options.ageing_error))
    # No study is written here, so what conditioning says of its scenarios does not apply.
    finding = finding_of(replace(done, findings=Findings(notes, warnings)), Language.of(language.code, study))
    if not finding.converged:
        raise NotConvergedError(*finding.warnings, notes=tuple(finding.notes))
    return finding


def _example() -> dict[str, Any]:
    import json

    landings = [900, 1000, 1100, 1100, 1000, 800, 600, 500]
    aged = [
        (22, 36, 21, 11, 10), (31, 30, 22, 9, 8), (18, 44, 21, 10, 7), (24, 28, 30, 11, 7),
        (38, 29, 15, 12, 6), (27, 43, 17, 6, 7), (19, 36, 29, 10, 6), (25, 27, 25, 15, 8),
    ]  # fmt: skip
    years = list(range(2016, 2024))
    shares = {"sample_size": [100] * 8} | {str(age): [row[age - 1] for row in aged] for age in range(1, 6)}
    marks = {"estimate": [8200, 7400, 7100, 7900], "std_error": [800, 750, 700, 800]}
    catch = {"id": "catch", "name": "Catch", "quantity": "catch", "summary": "mean", "years": [2024, 2033]}
    study = {
        "name": "whiting",
        "title": "A made-up whiting",
        "stock": {"name": "Whiting", "sexes": 1, "plus_age": 5, "weight": [0.15, 0.3, 0.5, 0.7, 0.9]}
        | {"maturity": [0, 0.4, 0.9, 1, 1], "recruitment": {"sigma": 0.5}},
        "gears": [{"name": "trawl", "share": 1, "selectivity": {"curve": "logistic-age", "a50": 1.5, "a95": 3}}],
        "history": {
            "landings": {"years": years, "columns": {"trawl": landings}},
            "ages": [{"gear": "trawl", "proportions": {"years": years, "columns": shares}}],
            "abundance": [{"name": "marks", "gear": "trawl", "estimates": {"years": years[1::2], "columns": marks}}],
        },
        "conditioning": {"starting_numbers": {}, "ages": {"trawl": {"likelihood": "multinomial"}}},
        "projection": {"last_year": 2033},
        "scenarios": [{"name": "start", "steepness": 0.8, "b0": 8000, "natural_mortality": 0.35}],
        "procedures": [{"label": "Reference", "assessment": {"method": "perfect-information"}}],
        "objectives": [catch | {"direction": "higher", "priority": 1}],
    }
    return {"file": {"name": "study.json", "text": json.dumps(study)}, "peels": 2}


CALCULATOR = Calculator(
    group="assess",
    name="age-structured",
    title=N_("Age-structured assessment"),
    summary=N_("Fit an age-structured model to landings, catch rates, estimates of abundance and age compositions."),
    options=AgeStructuredOptions,
    finding=FitFinding,
    function=_calculate,
    example=_example,
    main_table="years",
)
