"""The procedures' production model, fitted once to real data."""

from typing import Self

import numpy as np
from pydantic import model_validator

from blackcod.errors import refuse
from blackcod.management.production import ProductionFit, first_fit
from blackcod.study.history import YearTable
from blackcod.study.procedure import Production
from blackcod.study.validation import validate

# One more than the model has parameters for a single index: U_MSY, MSY, q and the variance.
_FEWEST_VALUES = 5


class CatchAndIndices(YearTable):
    """The column `catch`, and indices in all the others."""

    @property
    def index_names(self) -> list[str]:
        return [name for name, values in self.columns.items() if name != "catch" and any(values)]

    @model_validator(mode="after")
    def _enough(self) -> Self:
        if "catch" not in self.columns:
            raise refuse(f"has no column catch, only {', '.join(self.columns) or 'year'}; add or rename one", "catch")
        self.check_no_gaps("year")
        self.check_filled("catch", "catch")
        if not any(self.columns["catch"]):
            raise refuse("is 0 in every year, so nothing gives the stock's size; add catches", "catch")
        for name in self.columns.keys() - {"catch"}:
            self.check_positive(name, name)
        counts = [sum(value is not None for value in self.columns[name]) for name in self.index_names]
        if max(counts, default=0) < _FEWEST_VALUES:
            raise refuse(f"no index has {_FEWEST_VALUES} values or more; add a column of them", "index")
        return self


def production_method(
    observation_share: float, u_msy_prior: tuple[float, float] | None, msy_prior: tuple[float, float] | None
) -> Production:
    """The model's settings, checked. A prior is (mean, sd)."""
    priors = {"u_msy_prior": u_msy_prior, "msy_prior": msy_prior}
    given = {name: {"mean": prior[0], "sd": prior[1]} for name, prior in priors.items() if prior is not None}
    return validate(Production, {"method": "production", "observation_share": observation_share, **given})


def assess(data: CatchAndIndices, method: Production) -> tuple[ProductionFit, list[str]]:
    """The best fit, and reasons to distrust it."""
    years = range(data.years[0], data.years[-1] + 1)
    catch = data.column("catch", years)
    fit = first_fit(method, catch, [data.column(name, years) for name in data.index_names])
    warnings = []
    if not fit.converged:
        warnings.append("The fit did not converge: these data do not determine MSY. Give priors, or more years.")
    elif fit.u_msy < 1e-3 or fit.b_msy > 1e3 * np.max(catch):
        warnings.append("The fit ran to a limit, of no production or of an endless stock. Give priors, or more years.")
    if method.msy_prior and not 1e-2 < method.msy_prior.mean / np.max(catch) < 1e2:
        warnings.append("The prior on MSY is far from any catch. Check that the two are in the same unit.")
    return fit, warnings
