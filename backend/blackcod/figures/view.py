"""What a reader has chosen to see. The address of a page or a figure holds all of it."""

from typing import Annotated, Any, Literal, Self
from urllib.parse import urlencode

from pydantic import BaseModel, Field

from blackcod.study.fields import LanguageCode, Name
from blackcod.study.objective import Quantity
from blackcod.study.scenario import WEIGHTED


class Scope(BaseModel, frozen=True):
    """The choices that hold from one page to the next."""

    procedure: list[str] = Field([], description="The labels to show. Repeat it for several; absent means all.")
    scenario: str = Field(WEIGHTED, description="`weighted`, `worst`, or a scenario's name.")
    weights: str | None = Field(None, description="Relative scenario weights, as `name:weight,name:weight`.")
    lang: LanguageCode = "en"

    def changed(self, **changes: Any) -> Self:
        return self.model_copy(update=changes)

    def query(self) -> str:
        """With its question mark, or empty where all is as by default."""
        text = urlencode(self.model_dump(exclude_defaults=True, exclude_none=True), doseq=True, safe=":,")
        return f"?{text}" if text else ""


class View(Scope, frozen=True):
    """A scope, and the options of the figures. Each figure reads those that it needs."""

    quantity: Quantity = "depletion"
    fishery: Name | None = Field(
        None, description="For a projection of catch, releases or revenue. Absent: all together."
    )
    history: Literal["recent", "all"] = "recent"
    x: str | None = Field(None, description="The statistic across a trade-off plot.")
    y: str | None = Field(None, description="The statistic up a trade-off plot.")
    statistic: str | None = Field(None, description="For a figure of one statistic.")
    focus: str | None = Field(None, description="For a figure of one procedure. Absent: the first in rank.")
    rival: str | None = Field(None, description="The procedure that `focus` is compared with.")
    question: str | None = Field(None, max_length=8000, description="What a what-if page is asking, as JSON.")
    replicate: Annotated[int, Field(ge=1, description="For a figure of one replicate, counted from 1.")] = 1
    columns: Annotated[int, Field(ge=1, le=8, description="Panels in a row; 1 also suits a narrow screen.")] = 4

    def scope(self) -> "View":
        """Without the figures' options."""
        return View(**self.model_dump(include=set(Scope.model_fields)))
