"""Putting five scenarios from a table of posterior draws in place of a study's reference set."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from blackcod.compiled import Floats
from blackcod.errors import InputError, refuse
from blackcod.estimation.scenario_choice import LABELS, Centre, Posterior, ScenarioChoice, choose_scenarios
from blackcod.files.assessments.draw_table import DEVIATIONS, SPAWNING_BIOMASS, DrawTable, is_parameter
from blackcod.files.assessments.findings import Findings, digits
from blackcod.files.draws import DrawColumns
from blackcod.files.tables import Table
from blackcod.population.replay import Past
from blackcod.study.draws import Draw
from blackcod.study.scenario import DerivedScenario, Scenario
from blackcod.study.study import Study
from blackcod.study.validation import validate

DRAWS_PER_SCENARIO = 100
REPLAY_TOLERANCE = 0.1
_SLIP = 30  # nearer to 1,000 than to 1
_BLOCK = 500  # draws that are replayed together


def scenarios_from(
    study: Study, table: DrawTable, count: int, origin: str, findings: Findings
) -> tuple[Study, Posterior]:
    """What the draws lack comes from the study's first reference scenario, which `origin` names."""
    year = study.history.years[-1]
    draws = _Draws(study, table)
    own = table.columns.get(SPAWNING_BIOMASS)
    biomass = draws.replayed(range(len(table))) if own is None else own
    choice = choose_scenarios(table.columns["steepness"], biomass, count, study.seed)
    findings.notes += [f"{table.file}: {note}" for note in (*table.notes, *draws.notes)]
    findings.warnings += [*draws.doubts(origin), *choice.warnings]
    taken = "the draw nearest to its centre" if count == 1 else f"up to {count} draws from around its centre"
    weights = ", ".join(f"{centre.name} {centre.weight:.1%}" for centre in choice.centres)
    findings.assume(
        f"Five scenarios come from the {len(table):,} draws in {table.file}, by steepness and spawning biomass in "
        f"{year}. Each has {taken}, and is weighted by the density there: {weights}."
    )
    if lacking := draws.lacking():
        findings.assume(f"The draws lack {'; '.join(lacking)}. Every scenario takes those from {origin}.")
    remarks = {} if own is None else _compare_replay(choice, draws, year, findings)
    chosen = [draws.scenario(centre, remarks.get(centre.name, "")) for centre in choice.centres]
    document: dict[str, Any] = study.written()
    document |= {"scenarios": [*chosen, *_robustness_set(study, findings)]}
    if study.conditioning and study.conditioning.scenario not in {each["name"] for each in document["scenarios"]}:
        document["conditioning"].pop("scenario", None)
    return validate(Study, document), Posterior(choice, year, table.columns.get("msy"))


class _Draws:
    """The table's rows as draws of the scenario that supplies what they lack."""

    def __init__(self, study: Study, table: DrawTable) -> None:
        self._study, self._file = study, table.file
        self._given = next(each for each in study.scenarios if each.set == "reference")
        self._columns = {name: each for name, each in table.columns.items() if is_parameter(name)}
        unread = [name for name in table.columns if name not in (*self._columns, SPAWNING_BIOMASS, "msy", "draw")]
        self.notes = [f"These columns are not parameters, and were left out: {', '.join(unread)}."] if unread else []
        names = {"gears": study.gear_names, "indices": [index.name for index in study.indices]}
        self._reader = DrawColumns(study.stock.ages, names)
        self._first = self._documents([0])[0]

    def scenario(self, centre: Centre, remark: str) -> dict[str, Any]:
        """Its own values are those of the draw nearest to its centre."""
        draws = [self._before_drawn_years(each) for each in self._checked(centre.draws)]
        nearest = self._given.model_copy(update={"draws": draws[:1]}).by_draw()[0]
        where = f"Centred on a steepness of {centre.steepness:.3f} and {centre.spawning_biomass:,.0f} t of spawners."
        return nearest.written(without={"rebuild", "based_on"}) | {
            "name": centre.name,
            "label": centre.label,
            "description": f"{where} Its own values are those of draw {centre.draws[0] + 1}.{remark}",
            "weight": round(centre.weight, 4),
            "draws": [each.written() for each in draws] if draws[1:] else [],
        }

    def replayed(self, rows: Sequence[int]) -> Floats:
        """Spawning biomass in the last year of the history, with all of each draw's deviations."""
        if self._given.start and self._given.start.year not in self._study.history.years:
            raise refuse(
                f"cannot be used: the scenario {self._given.name} starts from given numbers after the history ends, "
                "so no draw could change the size of its stock",
                file=self._file,
            )
        found = []
        for first in range(0, len(rows), _BLOCK):
            scenario = self._given.model_copy(update={"draws": self._checked(rows[first : first + _BLOCK])})
            found.append(Past(self._study, scenario, by_draw=True).replay().spawning_biomass[-1])
        return np.concatenate(found)

    def doubts(self, origin: str) -> list[str]:
        """With no spawning biomass in the table, no replay would show a B0 in the wrong unit."""
        b0 = float(np.median(self._columns.get("b0", self._given.b0)))
        if 1 / _SLIP < b0 / self._given.b0 < _SLIP:
            return []
        return [
            f"B0 is about {b0:,.0f} t in the draws and {self._given.b0:,.0f} t in {origin}, which looks wrong by "
            "1,000. A column b0 is in tonnes, and SSB0 in thousands of tonnes."
        ]

    def lacking(self) -> list[str]:
        first, study = self._first, self._study
        lacking = ["B0"] * ("b0" not in first)
        sexes = [sex for sex in ("female", "male") if f"natural_mortality.{sex}" in self._columns]
        if len(sexes) == 1 or "natural_mortality" not in first:
            lacking.append("natural mortality" + (f" other than the {sexes[0]}s'" if sexes else ""))
        fitted = [year for year, w in self._given.recruitment_deviations.items() if w]
        if years := [str(year) for year in fitted if f"{DEVIATIONS}.{year}" not in self._columns]:
            lacking.append(f"recruitment in {', '.join(years) if len(years) < 4 else f'{len(years)} years'}")
        if gears := [name for name in study.gear_names if name not in first.get("gears", ())]:
            lacking.append(f"the selectivity of {', '.join(gears)}")
        return lacking + ["the starting numbers"] * bool(self._given.start and "start" not in first)

    def _documents(self, rows: Sequence[int]) -> list[dict[str, Any]]:
        columns = {name: tuple(digits(values[list(rows)])) for name, values in self._columns.items()}
        documents = self._reader.draws(Table(tuple(row + 1 for row in rows), dict(columns), ()), self._file)
        given = self._given.written()
        for document in documents:
            if isinstance(document.get(DEVIATIONS), dict):
                document[DEVIATIONS] = given[DEVIATIONS] | document[DEVIATIONS]
            mortality, other = document.get("natural_mortality"), given["natural_mortality"]
            if isinstance(mortality, dict) and mortality.keys() < {"female", "male"}:
                by_sex = other if isinstance(other, dict) and "female" in other else {"female": other, "male": other}
                document["natural_mortality"] = by_sex | mortality
        return documents

    def _checked(self, rows: Sequence[int]) -> tuple[Draw, ...]:
        draws = []
        for row, document in zip(rows, self._documents(rows), strict=True):
            try:
                draws.append(validate(Draw, document))
                self._study.check_scenario(self._with_only(draws[-1]))
            except InputError as error:
                fields = [f"draw {row + 1}, {each.field.removeprefix('draws[0].')}" for each in error.problems]
                placed = (replace(p, field=f, file=self._file) for p, f in zip(error.problems, fields, strict=True))
                raise InputError(*placed) from None
        return tuple(draws)

    def _with_only(self, draw: Draw) -> Scenario:
        nothing: dict[str, Any] = {"rebuild": None, DEVIATIONS: {}}
        return self._given.model_copy(update={"draws": (self._before_drawn_years(draw),), **nothing})

    def _before_drawn_years(self, draw: Draw) -> Draw:
        given = draw.recruitment_deviations or self._given.recruitment_deviations
        kept = {year: w for year, w in sorted(given.items()) if year < self._study.first_drawn_year}
        return draw.model_copy(update={DEVIATIONS: kept})


def _compare_replay(choice: ScenarioChoice, draws: _Draws, year: int, findings: Findings) -> dict[str, str]:
    """Gives a remark for each scenario that is far out as a whole, so that readers of its results see it too."""
    rows = sorted({row for centre in choice.centres for row in centre.draws})
    misses = draws.replayed(rows) / choice.spawning_biomass[rows] - 1
    spread = f"{misses.min():+z.0%} to {misses.max():+z.0%}, with a median of {np.median(misses):+z.0%}"
    if far := int(np.sum(abs(misses) > REPLAY_TOLERANCE)):
        findings.warn(
            f"In {far} of the {len(rows)} chosen draws, the replayed spawning biomass in {year} is more than "
            f"{REPLAY_TOLERANCE:.0%} from the draw's own (all differ by {spread}). Runs use the replayed stock. "
            "The draws may come from a fit with other selectivities or landings: give the study that fit's, or "
            "condition it afresh."
        )
    else:
        findings.notes.append(f"The chosen draws replay their own spawning biomass in {year}, differing by {spread}.")
    medians = {each.name: np.median(misses[np.searchsorted(rows, each.draws)]) for each in choice.centres}
    return {
        name: f" As replayed here, that biomass is {abs(miss):.0%} {'higher' if miss > 0 else 'lower'}."
        for name, miss in medians.items()
        if abs(miss) > REPLAY_TOLERANCE
    }


def _robustness_set(study: Study, findings: Findings) -> list[dict[str, Any]]:
    """A stress test of a replaced scenario becomes the same test of its namesake, or else of the expected one."""
    kept: list[dict[str, Any]] = []
    parents = {s.name: s.name if s.name in LABELS else "base" for s in study.scenarios if s.set == "reference"}
    for scenario in (each for each in study.scenarios if each.set == "robustness"):
        if scenario.name in LABELS:
            raise refuse(f"the robustness scenario {scenario.name} has a name that a new one needs; rename it")
        document = scenario.written()
        if parent := parents.get(scenario.based_on or ""):
            document = {key: document[key] for key in document.keys() & DerivedScenario.model_fields}
            document["based_on"] = parent
            parents[scenario.name] = scenario.name
            findings.assume(f"{scenario.name} keeps its stresses, and takes all else from the new {parent}.")
        kept.append(document)
    return kept
