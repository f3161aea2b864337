"""The options, rows and traces that several estimates share."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal

from pydantic import Field, StringConstraints

from blackcod.calculators.finding import Finding, Row
from blackcod.calculators.options import InputFile, Options, Seldom, about
from blackcod.figures import estimates as draw
from blackcod.figures.style import Plotly
from blackcod.language.catalog import N_
from blackcod.study.fields import Positive, Whole
from blackcod.study.limits import MAX_AGE, MAX_SEED

if TYPE_CHECKING:
    from blackcod.estimation.samples.uncertainty import Parameter

Words = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=300)]
Several = Annotated[list[Words], Field(max_length=50)]
Age = Annotated[Whole, Field(ge=1, le=MAX_AGE)]
BinWidth = Annotated[Positive, Field(ge=0.01, le=1000)]
LengthUnit = Annotated[
    Literal["cm", "mm"] | None,
    about(N_("Unit of length"), N_("Of the file's lengths: cm, unless their header says mm. Results are in cm.")),
    Seldom,
]
Resamples = Annotated[
    Whole, Field(ge=100, le=20_000), about(N_("Resamples"), N_("How many the intervals rest on.")), Seldom
]
Seed = Annotated[Whole, Field(ge=0, le=MAX_SEED), about(N_("Seed"), N_("Of the resampling.")), Seldom]

YearCell = Annotated[int | None, about(N_("Year"))]
SexCell = Annotated[str, about(N_("Sex"))]
AgeCell = Annotated[int, about(N_("Age"))]
FishCell = Annotated[int, about(N_("Fish"))]
ValueCell = Annotated[float, about(N_("Value"))]
ErrorCell = Annotated[float | None, about(N_("Standard error"))]
LowerCell = Annotated[float | None, about(N_("Lower 95%"))]
UpperCell = Annotated[float | None, about(N_("Upper 95%"))]
ParameterCell = Annotated[str, about(N_("Parameter"))]


class SampleOptions(Options):
    file: InputFile
    where: Annotated[
        Several,
        about(N_("Rows to use"), N_("A test that each row must pass, as in year<=2017, gear=trap|hook or code!=02.")),
    ] = []
    column: Annotated[
        Several, about(N_("Columns"), N_("A column that has another header in the file, as in length=fork_len."))
    ] = []


class LeftOutRows(Row):
    reason: Annotated[str, about(N_("Reason"))]
    rows: Annotated[int, about(N_("Rows"))]


class SampleFinding(Finding):
    """Each row of the file is either used or counted in `left_out`, under the first reason that applies."""

    rows_read: Annotated[int, about(N_("Rows read"))]
    rows_used: Annotated[int, about(N_("Rows used"))]
    left_out: Annotated[list[LeftOutRows], about(N_("Rows left out"))]

    @classmethod
    def _own_fields(cls) -> list[str]:
        """The results come first."""
        return sorted(super()._own_fields(), key=lambda name: name in SampleFinding.model_fields)


class Estimated(Row):
    """A row with a parameter and its uncertainty."""

    mixed_scales: ClassVar[bool] = True


def flat(parameter: "Parameter", name: str = "value", prefix: str = "") -> dict[str, Any]:
    """The value under `name`, and its uncertainty under keys that begin with `prefix`."""
    spread = {prefix + key: value for key, value in parameter.model_dump(exclude={"value"}).items()}
    return {name: parameter.value, **spread}


def ends(parameters: "Sequence[Parameter]") -> tuple[list[float], list[float]]:
    """Of the intervals, or the value where there is none."""
    return (
        [each.value if each.lower is None else each.lower for each in parameters],
        [each.value if each.upper is None else each.upper for each in parameters],
    )


def whiskers(x: Iterable[float | str], parameters: "Sequence[Parameter]", name: str, position: int = 0) -> Plotly:
    return thin(draw.points(x, [each.value for each in parameters], name, position, ends(parameters)))


def thin(points: Plotly) -> Plotly:
    """For many points side by side."""
    return points | {
        "marker": points["marker"] | {"size": 6},
        "error_y": points["error_y"] | {"width": 0, "thickness": 1.2},
    }


def unlisted(trace: Plotly) -> Plotly:
    """Left out of the key, where another trace of its colour stands for it."""
    return trace | {"showlegend": False}
