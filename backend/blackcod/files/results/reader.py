"""The finished results of another MSE as something to import."""

from collections.abc import Iterator, Sequence
from pathlib import PurePosixPath
from typing import Any

import numpy as np

from blackcod.errors import InputError, refuse
from blackcod.files.archives import SourceFile, listed
from blackcod.files.importing import Imported, ImportOptions
from blackcod.files.results.gathering import DIMENSIONS, MASSES, Gathered, may_be_table
from blackcod.files.results.grid import Grid
from blackcod.files.results.indicators import meaning_of, of_indicators
from blackcod.files.results.labels import label_from, name_from, procedures_from, scenarios_from
from blackcod.files.results.names import QUANTITIES, Vocabulary
from blackcod.files.results.objectives import STANDARD, Offered, judging, of_series
from blackcod.files.results.tables import ABSENT, AXES, Block, heading_of
from blackcod.files.units import MASS
from blackcod.study.imported import STORED, Array, ImportedStudy, digest_of
from blackcod.study.limits import MAX_STATISTICS, MIN_REPLICATES
from blackcod.study.validation import validate

_SLIP = 300  # nearer to 1,000 than a stock or its catch goes in a year
_RATIOS = ("depletion", "harvest_rate", "stock_status")
_SAME_YEARS = 3  # procedures may well agree for a year or two, until their first TAC tells


def recognises(files: Sequence[SourceFile]) -> bool:
    for file in filter(may_be_table, files):
        try:
            if heading_of(file.name, file.content, Vocabulary({})).keys.keys() & set(AXES):
                return True
        except InputError:
            continue
    return False


def read(files: Sequence[SourceFile], options: ImportOptions) -> Imported:
    vocabulary = Vocabulary(options.columns)
    MASS.one_factor(filter(None, [options.mass_unit]), "mass_unit", "")
    found = Gathered(files, vocabulary, options.mass_unit)
    future, history = _split(found, options.first_year)
    grid, said = Grid(future, found.names), _Said(found)
    names = list(dict.fromkeys(name for block in future for name in block.values))
    if found.kind == "series":
        contents, arrays, offered = _series(grid, [each for each in QUANTITIES if each in names], future, history, said)
    else:
        contents, arrays, offered = _indicators(grid, names, future, vocabulary, said)
    values = b"".join(np.ascontiguousarray(each, STORED).tobytes() for each in arrays)
    scenarios = scenarios_from(grid.scenarios, found.labels["scenarios"], found.factors)
    stem = PurePosixPath(future[0].file).stem
    document = {
        "name": options.name or name_from(stem),
        "title": options.title or label_from(f"{stem[:1].upper()}{stem[1:]}".replace("_", " ")) or name_from(stem),
        "notice": found.notice,
        "scenarios": scenarios,
        "procedures": procedures_from(grid.procedures, found.labels["procedures"]),
        "replicates": grid.replicates,
        **judging(offered),
        "results": {
            "digest": digest_of(values),
            "scenarios": [each["name"] for each in scenarios],
            "procedures": grid.procedures,
            "replicates": grid.replicates,
            **contents,
        },
        "values": values,
    }
    study = validate(ImportedStudy, document, listed(files))
    said.of_study(study, grid)
    return Imported(study, said.assumptions, said.warnings, found.notes)


class _Said:
    """What the user is told."""

    def __init__(self, found: Gathered) -> None:
        self.found = found
        self.assumptions: list[str] = []
        self.warnings = list(found.warnings)

    def of_study(self, study: ImportedStudy, grid: Grid) -> None:
        labels, first, last = self.found.labels, study.objectives[0], study.objectives[-1]
        for kind, used in (("scenarios", grid.scenarios), ("procedures", grid.procedures)):
            if unused := [name for name in labels[kind] if name not in used]:
                self.found.notes.append(f"These {kind} have no results, and were left out: {', '.join(unused)}.")
        if len(grid.scenarios) > 1 and not any("weight" in each for each in labels["scenarios"].values()):
            self.assumptions.append("The scenarios have equal weights.")
        standard = f'"{first.name}" must be at least {STANDARD:.0%}' if first.required else "No level is required"
        self.assumptions.append(
            f'The files set no objectives. {standard}, and procedures are ranked on "{last.name}". '
            "Change these to your own, in study.yaml or on the page Objectives."
        )
        if grid.replicates > 1:
            self.assumptions.append("Replicates of the same number are the same future under every procedure.")
        else:
            self.warnings.append("There are no replicates, so simulation error is unknown and no call is marked close.")


def _split(found: Gathered, first_year: int | None) -> tuple[list[Block], list[Block]]:
    """The projections, and the history. Rows of the past may stand among the others, and need name no procedure."""
    if found.kind != "series":
        return found.blocks, []
    future, history = [], list(found.history)
    named = [block.keys["year"][block.keys["procedure"] != ABSENT] for block in found.blocks]
    first = first_year or min((int(years.min()) for years in named if years.size), default=0)
    for block in found.blocks:
        past = (block.keys["year"] < first) | (block.keys.get("past", 0) == 1)
        history.append(block.where(past))
        future.append(block.where(~past))
    if not (future := [block for block in future if len(block.rows)]):
        raise refuse("No row is of a projected year. Check the first year, and any period.", file=found.blocks[0].file)
    return future, [block for block in history if len(block.rows)]


def _series(
    grid: Grid, names: list[str], blocks: Sequence[Block], history: Sequence[Block], said: _Said
) -> tuple[dict[str, Any], list[Array], list[Offered]]:
    found, years = said.found, grid.years
    if grid.replicates < MIN_REPLICATES:
        raise refuse(
            f"Yearly results need {MIN_REPLICATES} replicates or more, and these have one. If a column numbers them, "
            "say which, as in Draw=replicate.",
            file=blocks[0].file,
        )
    future = grid.future(blocks, names)
    past = grid.past([block.where(block.keys["year"] < years.start) for block in history], names)
    if any((block.keys["year"] >= years.start).any() for block in history):
        found.notes.append(f"History from {years.start} on was left out, as the projection begins then.")
    if unused := sorted({name for block in history for name in block.values} - set(names)):
        found.notes.append(f"The history of {', '.join(unused)} was left out, as there is no projection of it.")
    if history and np.isnan(past).all():
        said.warnings.append("None of the history is of a scenario and a quantity that are projected.")
    for unit in (MASS, DIMENSIONS["recruitment"]):
        if undeclared := [name for name in names if name in found.undeclared and DIMENSIONS[name] is unit]:
            example = f"{undeclared[0]} ({'kg' if unit is MASS else 'millions'})"
            said.assumptions.append(f"The unit of {', '.join(undeclared)} is {unit.own}. Declare another as {example}.")
    said.warnings += _doubts(names, future, past, years)
    contents = {"quantities": names, "years": [years[0], years[-1]], "past_years": past.shape[2]}
    return contents | {"past_by_replicate": past.shape[3] > 1}, [future, past], of_series(names, years)


def _doubts(names: Sequence[str], future: Array, past: Array, years: range) -> Iterator[str]:
    for name, projected, known in zip(names, future, past, strict=True):
        first, before = float(np.median(projected[:, :, 0])), known[:, -1:][np.isfinite(known[:, -1:])]
        last = float(np.median(before)) if before.size else 0
        if name in MASSES and min(first, last) > 0 and max(first / last, last / first) > _SLIP:
            yield f"{name} goes from {last:,.4g} to {first:,.4g} in {years[0]}, which looks wrong by 1,000; check units"
        if name in _RATIOS and first > (20 if name == "stock_status" else 3):
            yield f"{name} is about {first:.3g}, and is read as a ratio; if it is a percentage, divide it by 100"
    same = (future == future[:, :, :1]).all(axis=(0, 1, 2, 4))
    if not same.all() and (count := int(same.argmin())) > _SAME_YEARS:
        yield (
            f"Every procedure has the same results from {years[0]} to {years[count - 1]}, and they count in each "
            "statistic; if those years are history, give the first projected year"
        )


def _indicators(
    grid: Grid, names: list[str], blocks: Sequence[Block], vocabulary: Vocabulary, said: _Said
) -> tuple[dict[str, Any], list[Array], list[Offered]]:
    if len(names) > MAX_STATISTICS:
        raise refuse(f"There are {len(names):,} statistics, and the limit is {MAX_STATISTICS}.", file=blocks[0].file)
    values, meanings = grid.future(blocks, names)[:, :, :, 0], []
    for name, each in zip(names, values, strict=True):
        meanings.append(meaning_of(name, float(each.max()), vocabulary) or ("number", "higher"))
        if meanings[-1] == ("number", "higher"):
            said.warnings.append(f"{name} is not a known statistic; more is taken to be better, so check that")
        elif name in said.found.undeclared:
            said.assumptions.append(f"{name} is in tonnes.")
    units = {name: unit for name, (unit, _) in zip(names, meanings, strict=True)}
    return {"indicators": units}, [values], of_indicators(names, meanings, said.found.labels["indicators"])
