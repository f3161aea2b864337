"""A management procedure: an assessment, a control rule and limits on the TAC."""

from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from blackcod.errors import refuse
from blackcod.study.fields import (
    FORMAT_VERSION,
    Document,
    Flag,
    Label,
    Name,
    NonNegative,
    Positive,
    Proportion,
    Prose,
    Version,
    Whole,
)
from blackcod.study.limits import MAX_PROJECTION_YEARS
from blackcod.study.methods import Assessed, ConstantCatch, DataLag, MarkRecapture, PlugIn, SurveyIndex, TagReturns
from blackcod.study.system import SHARE_TOLERANCE


class Prior(Document):
    """A normal prior."""

    mean: Positive
    sd: Positive


class RatePrior(Document):
    """A normal prior on a harvest rate."""

    mean: Annotated[Proportion, Field(ge=0.0001, lt=1)]
    sd: Annotated[Proportion, Field(gt=0)]


class Production(Assessed):
    """The errors-in-variables Schaefer model (Cox et al. 2019, Appendix A)."""

    method: Literal["production"]
    observation_share: Annotated[Proportion, Field(gt=0)] = 0.95
    data_lag: DataLag = 0
    u_msy_prior: RatePrior | None = None
    msy_prior: Prior | None = None


class PerfectInformation(Assessed):
    """Knows the true legal biomass and the scenario's reference points."""

    method: Literal["perfect-information"]


Method = Production | PerfectInformation | MarkRecapture | TagReturns | SurveyIndex | ConstantCatch | PlugIn


class PhaseIn(Document):
    """The highest harvest rate moves from `start_rate` to its own value in the last of `years`."""

    years: Annotated[Whole, Field(ge=0, le=MAX_PROJECTION_YEARS)]
    start_rate: Proportion


def _rate_form(value: Any) -> str:
    """Text with a digit, such as 5.5%, was meant as a rate, and its error should say how to write one."""
    return "<word>" if isinstance(value, str) and not any(map(str.isdigit, value)) else "<rate>"


_HarvestRate = Annotated[
    Annotated[Proportion, Tag("<rate>")] | Annotated[Literal["estimated"], Tag("<word>")],
    Discriminator(_rate_form),
]
_ControlPoint = Annotated[NonNegative, Field(le=5)]


class Ramp(Document):
    """No harvest below `lower` × estimated B_MSY, rising to the highest rate at `upper` (H2)."""

    method: Literal["ramp"] = "ramp"
    max_harvest_rate: _HarvestRate = "estimated"
    lower: _ControlPoint = 0.4
    upper: _ControlPoint = 0.6
    phase_in: PhaseIn | None = None

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.lower > self.upper:
            raise refuse(
                f"the lower control point ({self.lower:g}) is above the upper ({self.upper:g}); swap them, or lower it",
                "lower",
            )
        return self


class Limits(Document):
    """Limits on the TAC, in tonnes (H3 and H3a). `max_change` is a share of the last TAC, up or down."""

    floor: NonNegative = 0
    cap: NonNegative | None = None
    min_increase: NonNegative = 0
    max_change: Proportion | None = None

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.cap is not None and self.floor > self.cap:
            raise refuse(
                f"the floor ({self.floor:g}) is above the cap ({self.cap:g}); lower it, or raise the cap", "floor"
            )
        return self


class ReleaseCap(Document):
    """Tonnes a year that may be released. What a fishery releases beyond its share comes off its later quotas."""

    tonnes: NonNegative
    shares: dict[Name, Proportion] = Field({}, description="By fishery; one left out has no cap. Absent: as the TAC's.")
    years: Annotated[Whole, Field(ge=1, le=MAX_PROJECTION_YEARS, description="That an overage is spread over.")] = 5

    @model_validator(mode="after")
    def _whole(self) -> Self:
        if self.shares and round(abs((total := sum(self.shares.values())) - 1), 12) > SHARE_TOLERANCE:
            raise refuse(f"they sum to {total:.6g}; make them sum to 1, within {SHARE_TOLERANCE}", "shares")
        return self


class ProcedureBase(Document):
    """What names a procedure, whether it is simulated here or its results were imported."""

    version: Version = FORMAT_VERSION
    label: Label
    author: Label | None = None
    note: Prose | None = None
    reference: Flag = False


class Procedure(ProcedureBase):
    """A rule that sets the yearly catch. A reference procedure is shown but not ranked."""

    assessment: Annotated[Method, Field(discriminator="method")]
    rule: Ramp = Ramp()
    limits: Limits = Limits()
    size_limit: NonNegative | None = None
    release_cap: ReleaseCap | None = None

    @property
    def has_harvest_rate(self) -> bool:
        """Whether it estimates a biomass, of which a share can be taken."""
        return not isinstance(self.assessment, SurveyIndex | ConstantCatch | PlugIn)

    @property
    def has_b_msy(self) -> bool:
        return isinstance(self.assessment, Production | PerfectInformation)

    @property
    def has_control_points(self) -> bool:
        """They are multiples of B_MSY, or of the survey index's reference level."""
        return self.has_b_msy or isinstance(self.assessment, SurveyIndex)

    @model_validator(mode="after")
    def _rule_applies(self) -> Self:
        """A written document holds the rule's defaults, so those pass."""
        rule, method = self.rule, self.assessment.method
        if not self.has_harvest_rate and (rule.max_harvest_rate != "estimated" or rule.phase_in):
            field = "rule.phase_in" if rule.phase_in else "rule.max_harvest_rate"
            raise refuse(f"{method} estimates no biomass, so it has no harvest rate; remove it", field)
        if not self.has_control_points and (rule.lower, rule.upper) not in ((Ramp().lower, Ramp().upper), (0, 0)):
            raise refuse(f"{method} estimates no B_MSY, so it has no control points; remove both", "rule.lower")
        return self

    def behaviour(self) -> dict[str, Any]:
        """All that bears on the results, which names and notes do not."""
        words = {"version", "label", "author", "note", "reference"}
        return self.model_dump(mode="json", exclude_defaults=True, exclude=words)
