"""Selectivity curves whose parameters are estimated, one set for each period and sex (L.18)."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from blackcod.compiled import Floats
from blackcod.errors import refuse
from blackcod.estimation.conditioning.parameters import Parameter
from blackcod.study.conditioning import EstimatedSelectivity, LogNormalPrior
from blackcod.study.curves import AtAge, BySex, Curve, LogisticInAge
from blackcod.study.stock import Gear, Stock

_REACH = 20  # a parameter stays within this factor of its prior's centre
# Where the peak passes from one age to the next, scaling to the maximum puts a corner in the objective, at which no
# gradient is 0. The fit rounds it off over this much of the height, which changes a selectivity by under 0.2%.
_ROUNDING = 0.002
_GAP = "a95_minus_a50"  # estimated in place of a95, so that the curve always rises


def _values_of(curve: Curve) -> dict[str, float]:
    if isinstance(curve, LogisticInAge):
        return {"a50": curve.a50, _GAP: curve.a95 - curve.a50}
    return curve.model_dump(exclude={"curve"})


@dataclass(frozen=True)
class FreeCurve:
    """One curve of a gear. `period` is its year in `selectivity_from`, and `sex` is None where the sexes share it."""

    gear: str
    period: int | None
    sex: str | None
    curve: Curve

    def name_of(self, key: str) -> str:
        return ".".join(str(part) for part in ("selectivity", self.gear, self.period, self.sex, key) if part)

    def parameters(self, settings: EstimatedSelectivity, centres: Sequence["FreeCurve"]) -> Iterator[Parameter]:
        """Their priors are centred on the curve of `centres` that has the same place and kind, or else on this one."""
        alike = (
            each for each in centres if each.name_of("") == self.name_of("") and type(each.curve) is type(self.curve)
        )
        starts = _values_of(self.curve)
        for key, value in _values_of(next(alike, self).curve).items():
            if (written := "a95" if key == _GAP else key) in settings.fixed:
                continue
            if value <= 0:
                raise refuse(
                    f"{written} is {value:g}, and only values above 0 are estimated; raise it, or list it in fixed",
                    f"conditioning.selectivity.{self.gear}",
                )
            prior = LogNormalPrior(distribution="log-normal", median=value, cv=settings.prior_cv)
            yield Parameter(self.name_of(key), "selectivity", starts[key], (value / _REACH, value * _REACH), prior)

    def given(self, values: Mapping[str, Floats] | Mapping[str, float]) -> Curve:
        """The curve with these parameters. With arrays of them it is not validated, and serves only for `at`."""
        own = {key: values.get(self.name_of(key), value) for key, value in _values_of(self.curve).items()}
        if _GAP in own:
            own["a95"] = own["a50"] + own.pop(_GAP)
        return self.curve.model_copy(update=own)

    def fill(self, by_class: Floats, stock: Stock, values: Mapping[str, Floats]) -> None:
        """Write it, scaled to a maximum of 1, into a gear's selectivity (class, replicate)."""
        curve, by_sex = self.given(values), by_class.reshape(stock.sexes, len(stock.ages), -1)
        xs = stock.at_age(stock.length or 0.0) if curve.of_length else np.tile(stock.ages, (stock.sexes, 1))
        for row, sex in enumerate(("female", "male")[: stock.sexes]):
            if self.sex in (None, sex):
                heights = np.maximum(curve.at(xs[row][:, None].astype(float)), 1e-200)
                heights /= heights.max(axis=0)
                nearness = np.exp((heights - 1) / _ROUNDING)
                by_sex[row] = heights * (nearness.sum(axis=0) / (nearness * heights).sum(axis=0))

    def holds_in(self, year: int, gear: Gear) -> bool:
        return self.period == max((start for start in gear.selectivity_from if start <= year), default=None)


def free_curves(gear: Gear, years: range) -> list[FreeCurve]:
    """The gear's curves that are in force in any of these years."""
    curves = [
        FreeCurve(gear.name, period, sex, part)
        for period, given in [(None, gear.selectivity), *sorted(gear.selectivity_from.items())]
        for sex, part in (dict(given).items() if isinstance(given, BySex) else [(None, given)])
        if isinstance(part, Curve)
    ]
    return [curve for curve in curves if any(curve.holds_in(year, gear) for year in years)]


def refitted(gear: Gear, curves: Sequence[FreeCurve], values: Mapping[str, float]) -> Gear:
    """The gear with these values in its curves."""
    periods: dict[int | None, AtAge] = {None: gear.selectivity}
    periods |= gear.selectivity_from.items()
    for free in curves:
        if free.gear == gear.name:
            fitted, given = free.given(values), periods[free.period]
            by_sex = isinstance(given, BySex) and given.model_copy(update={free.sex: fitted})  # type: ignore[dict-item]
            periods[free.period] = by_sex or fitted  # type: ignore[assignment]
    return gear.model_copy(update={"selectivity": periods.pop(None), "selectivity_from": periods})
