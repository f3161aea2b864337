"""Statistics of the yearly series, and the objectives that are set on them."""

from typing import Annotated, Any, Literal, Self, get_args

from pydantic import Discriminator, Field, Tag, model_validator

from blackcod.errors import refuse
from blackcod.study.fields import (
    Document,
    Flag,
    Label,
    Name,
    NonNegative,
    Number,
    Proportion,
    Prose,
    Whole,
    Year,
)

Quantity = Literal[
    "spawning_biomass",
    "depletion",
    "stock_status",
    "legal_biomass",
    "catch",
    "tac",
    "harvest_rate",
    "fishing_pressure",
    "releases",
    "recruitment",
    "revenue",
    "fishing_mortality_ratio",
    "fishing_mortality",
    "removals",
    "total_biomass",
]
Summary = Literal[
    "share_above",
    "share_below",
    "mean",
    "minimum",
    "maximum",
    "aav",
    "decline",
    "decline_tolerance",
    "decline_excess",
    "kobe_green",
    "given",
]
GivenUnit = Literal["probability", "tonnes", "ratio", "number"]
ReferencePoint = Literal["b0", "b_msy", "msy", "u_msy"]

_IMPORTED_ONLY = ("fishing_mortality_ratio", "fishing_mortality", "removals", "total_biomass")
SIMULATED: tuple[Quantity, ...] = tuple(each for each in get_args(Quantity) if each not in (*_IMPORTED_ONLY, "revenue"))
BY_FISHERY: tuple[Quantity, ...] = ("catch", "releases", "revenue")
# Either can be the upright axis of a Kobe plot.
FISHING_RATIOS: tuple[Quantity, ...] = ("fishing_mortality_ratio", "fishing_pressure")

_COMPARABLE: dict[ReferencePoint, tuple[Quantity, ...]] = {
    "b0": ("spawning_biomass",),
    "b_msy": ("spawning_biomass",),
    "msy": ("catch", "tac", "releases"),
    "u_msy": ("harvest_rate",),
}
_SHARES = ("share_above", "share_below")
_PROBABILITIES = (*_SHARES, "decline", "decline_tolerance", "kobe_green")
_TOLERANCES = ("decline_tolerance", "decline_excess")
_YEARLY = tuple(each for each in get_args(Summary) if each != "given")
_NEEDED_BY = {
    "quantity": _YEARLY,
    "years": _YEARLY,
    "threshold": _SHARES,
    "tolerance": _TOLERANCES,
    "indicator": ("given",),
    "unit": ("given",),
}
_NARROWEST_SCALE = 1e-9


def series_name(quantity: str, fishery: str | None) -> str:
    """Of one fishery's part of a quantity, or of the whole. No name holds a colon."""
    return f"{quantity}:{fishery}" if fishery else quantity


def check_by_fishery(quantity: str) -> None:
    if quantity not in BY_FISHERY:
        raise refuse(f"{quantity} is not by fishery; remove it, or choose from {', '.join(BY_FISHERY)}", "fishery")


def reference_points_for(quantity: Quantity) -> list[ReferencePoint]:
    """Those that a threshold on this quantity may be a multiple of."""
    return [point for point, quantities in _COMPARABLE.items() if quantity in quantities]


class Multiple(Document):
    """A multiple of one of each scenario's own reference points."""

    times: NonNegative = 1
    of: ReferencePoint


class Tolerance(Document):
    """The acceptable chance of a decline: a line between two values of spawning biomass / B_MSY."""

    status: tuple[NonNegative, NonNegative]
    probability: tuple[Proportion, Proportion]

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.status[0] >= self.status[1]:
            raise refuse("give the lower status first, then a higher one", "status")
        return self


def _threshold_form(value: Any) -> str:
    return "<multiple>" if isinstance(value, dict | Multiple) else "<amount>"


_Threshold = Annotated[
    Annotated[NonNegative, Tag("<amount>")] | Annotated[Multiple, Tag("<multiple>")],
    Discriminator(_threshold_form),
]


class Statistic(Document):
    """A summary of one quantity over some years in each replicate, then its mean or median."""

    id: Name
    name: Label
    description: Prose | None = None
    quantity: Quantity | None = Field(None, description="Required, as `years` is, unless the summary is `given`.")
    fishery: Name | None = Field(
        None, description="For one fishery's catch, releases or revenue. Absent: all together."
    )
    summary: Summary
    threshold: _Threshold | None = None
    tolerance: Tolerance | None = None
    years: tuple[Year, Year] | None = None
    indicator: Label | None = Field(None, description="For the summary `given`: a statistic that was imported.")
    unit: GivenUnit | None = Field(None, description="Of the indicator.")
    over_replicates: Literal["mean", "median"] = "mean"
    direction: Literal["higher", "lower"]
    scale: tuple[Number, Number] | None = Field(None, description="The low and high ends of the range it is scored on.")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        for field, summaries in _NEEDED_BY.items():
            if self.summary in summaries and getattr(self, field) is None:
                raise refuse(f"is required by the summary {self.summary}; add it", field)
            if self.summary not in summaries and getattr(self, field) is not None:
                raise refuse(f"has no part in the summary {self.summary}; remove it", field)
        if self.fishery:
            check_by_fishery(self.quantity or self.summary)
        if isinstance(self.threshold, Multiple) and self.quantity not in _COMPARABLE[self.threshold.of]:
            allowed = " or ".join(_COMPARABLE[self.threshold.of])
            raise refuse(f"{self.threshold.of} is a level of {allowed}; change one of them", "threshold")
        if self.summary == "kobe_green" and self.quantity not in FISHING_RATIOS:
            raise refuse(f"the summary kobe_green is of {' or '.join(FISHING_RATIOS)}; give one of them", "quantity")
        if self.years is None:
            return self
        first, last = self.years
        if first > last:
            raise refuse(f"{first} is after {last}; give the first year, then the last", "years")
        if first == last and self.summary in ("decline", "decline_excess"):
            raise refuse("a trend needs two years or more; lengthen the period", "years")
        return self

    @model_validator(mode="after")
    def _scalable(self) -> Self:
        if self.scale is None:
            return self
        low, high = self.scale
        if high - low < _NARROWEST_SCALE:
            raise refuse("give the low end first, then a higher one, whichever way is better", "scale")
        if self.is_probability and (low < 0 or high > 1):
            raise refuse("is a range of probabilities; keep within 0 to 1, and write 0.95 for 95%", "scale")
        return self

    @property
    def is_probability(self) -> bool:
        return self.summary in _PROBABILITIES or self.unit == "probability"

    @property
    def span(self) -> tuple[int, int]:
        """The years, of any statistic but a given one."""
        assert self.years is not None
        return self.years

    @property
    def quantities(self) -> tuple[Quantity, ...]:
        """All that it is computed from."""
        if self.quantity is None:
            return ()
        return (self.quantity, "stock_status") if self.summary in (*_TOLERANCES, "kobe_green") else (self.quantity,)

    @property
    def series(self) -> str:
        return series_name(self.quantities[0], self.fishery)

    @property
    def sign(self) -> int:
        """1 where more is better, and -1 where less is."""
        return 1 if self.direction == "higher" else -1

    def definition(self) -> str:
        """All that bears on the statistic's value."""
        fields = {"quantity", "fishery", "summary", "threshold", "tolerance", "years", "over_replicates", "indicator"}
        return self.model_dump_json(include=fields)


class Objective(Statistic):
    """A statistic that procedures are ranked on. With no `required` level, it is only to be bettered."""

    number: Label | None = None
    priority: Annotated[Whole, Field(ge=1, le=1000)]
    required: Number | None = None
    minimum_standard: Flag = False

    @model_validator(mode="after")
    def _attainable(self) -> Self:
        if self.minimum_standard and self.required is None:
            raise refuse("a minimum standard needs a required level; add one", "required")
        if self.is_probability and self.required is not None and not 0 <= self.required <= 1:
            raise refuse(f"{self.required:g} is not a probability; write 0.95 for 95%", "required")
        return self
