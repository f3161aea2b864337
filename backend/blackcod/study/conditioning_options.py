"""What is chosen each time that a study is conditioned, beside the settings that the study keeps."""

from typing import Annotated, Literal

from pydantic import Field

from blackcod.study.fields import Document, Flag, Name, Whole
from blackcod.study.limits import MAX_DRAWS, MAX_SEED

Stage = Literal["fit", "retrospective", "posterior"]

MAX_PEELS = 15
MAX_POSTERIOR_DRAWS = 20_000


class ConditioningOptions(Document):
    posterior: Literal["none", "normal", "mcmc"] = Field(
        "none", description="`none` gives one scenario, the best fit. The others give five, from draws."
    )
    draws: Annotated[Whole, Field(ge=40, le=MAX_POSTERIOR_DRAWS)] = Field(1000, description="From the posterior.")
    draws_per_scenario: Annotated[Whole, Field(ge=1, le=MAX_DRAWS)] = 100
    peels: Annotated[Whole, Field(ge=0, le=MAX_PEELS)] = Field(5, description="Years that the retrospective removes.")
    ageing_error: Flag = Field(True, description="If false, ages are taken as read, whatever the study says.")
    scenario: Name | None = Field(None, description="The one that gives the starting values.")
    seed: Annotated[Whole, Field(ge=0, le=MAX_SEED)] | None = Field(None, description="Absent: the study's.")
    name: Name | None = Field(None, description="Of the new study. Absent: the old one's, with `-conditioned`.")
