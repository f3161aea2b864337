"""The operating model as a function of its parameters. Each replicate of one replay is one set of them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from blackcod.compiled import Floats
from blackcod.errors import refuse
from blackcod.estimation.conditioning.parameters import Deviation, Parameter, Parameters, Steepness
from blackcod.estimation.conditioning.selectivity import FreeCurve, free_curves
from blackcod.population.biology import Biology
from blackcod.population.fleet import Handling
from blackcod.population.replay import Past, Replay
from blackcod.study.conditioning import BetaPrior, Conditioning, EstimatedSelectivity, LogNormalPrior
from blackcod.study.draws import with_settings
from blackcod.study.scenario import Scenario
from blackcod.study.stock import Gear
from blackcod.study.study import Study

FEWEST_YEARS = 5
START_LEVEL = "starting_numbers.level"
_START_LEVEL_SD = 1.0
_STEEPNESS_PRIOR_SIZE = 60  # alpha + beta, as in L.16's Beta(40, 20)
_MORTALITY_PRIOR_CV = 0.2


@dataclass(frozen=True)
class State:
    """A replay, with what it was made from. Selectivity is (gear, class, replicate) for each historical year."""

    replay: Replay
    biology: Biology
    deviations: Floats
    selectivity: list[Floats]


def starting_scenario(study: Study) -> Scenario:
    named = study.conditioning.scenario if study.conditioning else None
    return study.scenario(named) if named else next(each for each in study.scenarios if each.set == "reference")


def settings_of(study: Study) -> Conditioning:
    """The study's settings, with the priors that depend on the starting values written out."""
    settings, scenario = study.conditioning or Conditioning(), starting_scenario(study)
    steepness = settings.steepness
    if steepness.estimate and steepness.prior is None:
        alpha = _STEEPNESS_PRIOR_SIZE * min(scenario.steepness, 0.95)
        prior = BetaPrior(distribution="beta", alpha=alpha, beta=_STEEPNESS_PRIOR_SIZE - alpha)
        steepness = steepness.model_copy(update={"prior": prior})
    mortality = settings.natural_mortality
    if mortality.estimate and mortality.prior is None:
        given = study.stock.at_age(scenario.natural_mortality)
        medians = given.mean(axis=1) if mortality.by_sex else [given.mean()]
        first, *male = (LogNormalPrior(distribution="log-normal", median=m, cv=_MORTALITY_PRIOR_CV) for m in medians)
        male_prior = mortality.male_prior or next(iter(male), None)
        mortality = mortality.model_copy(update={"prior": first, "male_prior": male_prior})
    return settings.model_copy(update={"steepness": steepness, "natural_mortality": mortality})


class Model:
    """`peel` leaves out that many of the last years, for a retrospective analysis."""

    def __init__(self, study: Study, peel: int = 0) -> None:
        self.settings = settings_of(study)
        self.scenario = starting_scenario(study)
        self.finds_start = bool(self.settings.starting_numbers and self.settings.starting_numbers.estimate)
        gears = tuple(with_settings(study.gears, self.scenario.gears))
        self.study = _without_last_years(study, peel).model_copy(update={"gears": gears})
        # The replay is spared the indices, which the likelihood needs only in the years that have a value.
        unobserved = self.study.model_copy(update={"indices": ()})
        self.past = Past(unobserved, self.scenario.model_copy(update={"start": None} if self.finds_start else {}))
        self.years = range(self.past.first_year, self.past.years.stop)
        if len(self.years) < FEWEST_YEARS:
            raise refuse(
                f"the scenario {self.scenario.name} replays {len(self.years)} years of history, and a fit needs "
                f"{FEWEST_YEARS}; add years, remove its start, or estimate conditioning.starting_numbers",
                "history",
            )
        self.curves: list[FreeCurve] = []
        self.recruitment_years = self._recruitment_years()
        each = [*self._leading(), *self._selectivity(study.gears), *self._deviations()]
        if not each:
            raise refuse("estimates nothing; set estimate: true for some parameter", "conditioning")
        self.parameters = Parameters(each)
        self._handling = Handling(study.stock, gears)

    def state(self, points: Floats) -> State:
        """The history at each of these points, (parameter, replicate)."""
        values, replicates = self.parameters.natural(points), points.shape[1]
        biology = self.biology(values, replicates)
        deviations = np.repeat(self.past.deviations, replicates, axis=1)
        for year in self.recruitment_years:
            deviations[year - self.past.years.start] = values[f"recruitment_deviations.{year}"]
        selectivity, fleets = [], {}
        for year in self.past.years:
            if year in self.past.selectivity:
                current = self._selectivity_from(year, values, replicates)
                fleet = self._handling.fleet(current if self.curves else current[..., 0])
            selectivity.append(current)
            fleets[year] = fleet
        numbers = self.starting_numbers(values, biology) if self.finds_start else None
        replay = self.past.replay(deviations, biology=biology, fleets=fleets, numbers=numbers, by_age=True)
        return State(replay, biology, deviations, selectivity)

    def biology(self, values: Mapping[str, Floats], replicates: int) -> Biology:
        given = self.past.biology
        mortality = np.repeat(given.natural_mortality[:, None], replicates, axis=1)
        for name, classes in self._mortality_classes().items():
            mortality[classes] *= values[name] / given.natural_mortality[classes].mean()
        steepness, b0 = (values.get(name, np.full(replicates, getattr(given, name))) for name in ("steepness", "b0"))
        return replace(given, natural_mortality=mortality, steepness=steepness, b0=b0)

    def starting_numbers(self, values: Mapping[str, Floats], biology: Biology) -> Floats:
        """(class, replicate). The sexes share a year class's deviation."""
        stock = self.study.stock
        by_age = values[START_LEVEL] + np.array([values[f"starting_numbers.{age}"] for age in stock.ages])
        return np.asarray(biology.unfished_numbers * np.exp(np.tile(by_age, (stock.sexes, 1))))

    def _selectivity_from(self, year: int, values: Mapping[str, Floats], replicates: int) -> Floats:
        selectivity = np.repeat(self.past.selectivity[year][..., None], replicates if self.curves else 1, axis=2)
        for curve in self.curves:
            row = self.study.gear_names.index(curve.gear)
            if curve.holds_in(year, self.study.gears[row]):
                curve.fill(selectivity[row], self.study.stock, values)
        return selectivity

    def _mortality_classes(self) -> dict[str, slice]:
        settings, ages = self.settings.natural_mortality, self.past.biology.ages
        if not settings.estimate:
            return {}
        if settings.by_sex and self.study.stock.sexes == 2:
            return {"natural_mortality.female": slice(ages), "natural_mortality.male": slice(ages, None)}
        return {"natural_mortality": slice(None)}

    def _leading(self) -> Iterator[Parameter]:
        b0, steepness, mortality = self.settings.b0, self.settings.steepness, self.settings.natural_mortality
        if b0.estimate:
            start = self.scenario.b0
            yield Parameter("b0", "b0", start, b0.bounds or (max(start / 100, 0.001), min(start * 100, 1e12)), b0.prior)
        if steepness.estimate:
            # The working scale never reaches 1.
            lower, upper = steepness.bounds or (0.21, 0.99)
            bounds = (min(lower, 0.9989), min(upper, 0.999))
            yield Steepness("steepness", "steepness", self.scenario.steepness, bounds, steepness.prior)
        for name, classes in self._mortality_classes().items():
            start = float(self.past.biology.natural_mortality[classes].mean())
            prior = (mortality.male_prior if name.endswith(".male") else None) or mortality.prior
            bounds = mortality.bounds or (max(start / 10, 0.001), min(start * 10, 5))
            yield Parameter(name, "natural_mortality", start, bounds, prior)

    def _selectivity(self, own: Sequence[Gear]) -> Iterator[Parameter]:
        """A scenario's own curves give the starting values, but the priors stay with the gears'."""
        centres = [curve for gear in own for curve in free_curves(gear, self.years)]
        history = self.study.history
        informed = {each.gear for each in history.ages} | set(history.releases.columns if history.releases else ())
        for gear in self.study.gears:
            settings = self.settings.selectivity.get(gear.name, EstimatedSelectivity(estimate=gear.name in informed))
            for curve in free_curves(gear, self.years) if settings.estimate else ():
                self.curves.append(curve)
                yield from curve.parameters(settings, centres)

    def _recruitment_years(self) -> range:
        settings = self.settings.recruitment
        first = max(settings.first_year or 0, self.years.start + 1)
        last = min(settings.last_year or self.study.first_drawn_year - 1, self.years[-1])
        return range(first, last + 1 if settings.estimate else first)

    def _deviations(self) -> Iterator[Parameter]:
        stock, start = self.study.stock, self.settings.starting_numbers
        sigma = stock.recruitment.sigma
        if sigma == 0 and (self.recruitment_years or (self.finds_start and start and not start.sd)):
            raise refuse("is 0, which allows no deviations; raise it, or estimate none", "stock.recruitment.sigma")
        for year in self.recruitment_years:
            given = self.scenario.recruitment_deviations.get(year, 0.0)
            yield Deviation.of(f"recruitment_deviations.{year}", "recruitment", given, sigma)
        if start and self.finds_start:
            yield Deviation.of(START_LEVEL, "starting_numbers", 0, _START_LEVEL_SD)
            for age in stock.ages:
                yield Deviation.of(f"starting_numbers.{age}", "starting_numbers", 0, start.sd or sigma)


def _without_last_years(study: Study, peel: int) -> Study:
    """The landings set the historical years, and other data are read only in those."""
    if not peel:
        return study
    landings = study.history.landings
    columns = {name: values[:-peel] for name, values in landings.columns.items()}
    shorter = landings.model_copy(update={"years": landings.years[:-peel], "columns": columns})
    return study.model_copy(update={"history": study.history.model_copy(update={"landings": shorter})})
