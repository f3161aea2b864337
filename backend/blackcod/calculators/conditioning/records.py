"""The tables of a conditioning's finding."""

from typing import Annotated, ClassVar, Literal

from blackcod.calculators.finding import Finding, Row
from blackcod.calculators.options import about
from blackcod.language.catalog import N_

_Year = Annotated[int, about(N_("Year"))]
_Error = Annotated[float | None, about(N_("Standard error"))]


class FittedParameter(Row):
    """The last three are of the posterior draws, where there are any."""

    mixed_scales: ClassVar[bool] = True
    name: Annotated[str, about(N_("Parameter"))]
    estimate: Annotated[float, about(N_("Estimate"))]
    std_error: _Error
    at_bound: Annotated[bool, about(N_("At a bound"))]
    lower: Annotated[float | None, about(N_("5th percentile"))] = None
    median: Annotated[float | None, about(N_("Median"))] = None
    upper: Annotated[float | None, about(N_("95th percentile"))] = None


class Mixed(Row):
    name: Annotated[str, about(N_("Parameter"))]
    r_hat: Annotated[float, about(N_("R-hat"))]
    effective_size: Annotated[int, about(N_("Effective sample size"))]


class FittedData(Row):
    """`sd` is τ where the likelihood estimates it, and otherwise that of the standardised residuals."""

    kind: Annotated[str, about(N_("Data"))]
    name: Annotated[str, about(N_("Name"))]
    sex: Annotated[str | None, about(N_("Sex"))]
    values: Annotated[int, about(N_("Values"))]
    weight: Annotated[float, about(N_("Weight in the fit"))]
    sd: Annotated[float, about(N_("Residual SD"))]
    misfit: Annotated[float, about(N_("Negative log likelihood"))]


class FittedYear(Row):
    year: _Year
    spawning_biomass: Annotated[float, about(N_("Spawning biomass, t"))]
    spawning_biomass_std_error: _Error
    recruitment: Annotated[float, about(N_("Recruits, thousands"))]
    recruitment_std_error: _Error
    depletion: Annotated[float, about(N_("Share of unfished biomass"))]
    harvest_rate: Annotated[float, about(N_("Harvest rate"))]


class Peeled(Row):
    """Each quantity is the shorter fit's in its last year over the whole fit's, less 1."""

    last_year: Annotated[int, about(N_("Data up to"))]
    converged: Annotated[bool, about(N_("Converged"))]
    spawning_biomass: Annotated[float | None, about(N_("Spawning biomass"))] = None
    recruitment: Annotated[float | None, about(N_("Recruitment"))] = None
    harvest_rate: Annotated[float | None, about(N_("Harvest rate"))] = None


class Residual(Row):
    mixed_scales: ClassVar[bool] = True
    kind: Annotated[str, about(N_("Data"))]
    name: Annotated[str, about(N_("Name"))]
    year: _Year
    observed: Annotated[float, about(N_("Observed"))]
    predicted: Annotated[float, about(N_("Fitted"))]
    residual: Annotated[float, about(N_("Standardised residual"))]


class ChosenScenario(Row):
    name: Annotated[str, about(N_("Scenario"))]
    weight: Annotated[float, about(N_("Weight"))]
    steepness: Annotated[float, about(N_("Steepness"))]
    spawning_biomass: Annotated[float, about(N_("Spawning biomass, t"))]
    draws: Annotated[int, about(N_("Draws"))]


class FitFinding(Finding):
    """Masses are in tonnes. `spawning_biomass` and `depletion` are of `last_year`."""

    version: Literal[1] = 1
    converged: Annotated[bool, about(N_("Converged"))]
    b0: Annotated[float, about(N_("Unfished spawning biomass, t"))]
    b0_std_error: float | None
    steepness: Annotated[float, about(N_("Steepness"))]
    steepness_std_error: float | None
    natural_mortality: Annotated[float | None, about(N_("Natural mortality"))] = None
    natural_mortality_std_error: float | None = None
    natural_mortality_female: Annotated[float | None, about(N_("Natural mortality of females"))] = None
    natural_mortality_female_std_error: float | None = None
    natural_mortality_male: Annotated[float | None, about(N_("Natural mortality of males"))] = None
    natural_mortality_male_std_error: float | None = None
    last_year: Annotated[int, about(N_("Last year of the history"))]
    spawning_biomass: Annotated[float, about(N_("Spawning biomass in that year, t"))]
    spawning_biomass_std_error: float | None
    depletion: Annotated[float, about(N_("Share of unfished biomass"))]
    depletion_std_error: float | None
    msy: Annotated[float | None, about(N_("MSY"))] = None
    b_msy: Annotated[float | None, about(N_("Biomass at MSY"))] = None
    u_msy: Annotated[float | None, about(N_("Harvest rate at MSY"))] = None
    objective: Annotated[float, about(N_("Negative log posterior"))]
    largest_gradient: Annotated[float, about(N_("Largest gradient"))]
    mohns_rho: Annotated[float | None, about(N_("Mohn’s rho, spawning biomass"))]
    mohns_rho_recruitment: Annotated[float | None, about(N_("Mohn’s rho, recruitment"))]
    mohns_rho_harvest_rate: Annotated[float | None, about(N_("Mohn’s rho, harvest rate"))]
    chains_mixed: Annotated[bool | None, about(N_("The chains have mixed"))] = None
    largest_r_hat: Annotated[float | None, about(N_("Largest R-hat"))] = None
    smallest_effective_size: Annotated[int | None, about(N_("Smallest effective sample size"))] = None
    scenarios: Annotated[list[ChosenScenario], about(N_("Scenarios"))]
    parameters: Annotated[list[FittedParameter], about(N_("Parameters"))]
    data: Annotated[list[FittedData], about(N_("Fit to each kind of data"))]
    retrospective: Annotated[list[Peeled], about(N_("Retrospective differences"))]
    mixing: Annotated[list[Mixed], about(N_("Mixing of the chains"))]
    years: Annotated[list[FittedYear], about(N_("Year by year"))]
    deviations: Annotated[list[FittedParameter], about(N_("Log deviations"))]
    residuals: Annotated[list[Residual], about(N_("Residuals of the yearly series"))]

    @classmethod
    def value_names(cls) -> list[str]:
        return [name for name in super().value_names() if name != "version"]
