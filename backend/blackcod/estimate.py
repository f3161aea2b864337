"""From raw samples to a model's inputs: the commands of `blackcod estimate`, as functions.

A table is the path of a CSV or xlsx file, or columns by name, as in a dictionary or a pandas DataFrame. Keywords are
the command's options, and a result's attributes are the keys of its JSON. Input that cannot be used raises
`blackcod.InputError`. The names in `__all__` keep working in later releases.
"""

from collections.abc import Sequence
from typing import Any, Literal, TypedDict, TypeVar, Unpack, cast

from blackcod.calculators import estimate as _commands
from blackcod.calculators.calculator import Calculator
from blackcod.calculators.calling import TableSource, call
from blackcod.calculators.estimate.age_length_key import KeyFinding
from blackcod.calculators.estimate.ageing_error import AgeingErrorFinding
from blackcod.calculators.estimate.agreement import AgreementFinding
from blackcod.calculators.estimate.cpue import CpueFinding
from blackcod.calculators.estimate.fish import CurveFinding
from blackcod.calculators.estimate.movement import MovementFinding
from blackcod.calculators.estimate.selectivity import SelectivityFinding
from blackcod.calculators.estimate.survey import SurveyFinding
from blackcod.calculators.estimate.tag_types import TagTypesFinding
from blackcod.calculators.finding import Finding
from blackcod.estimation.samples.choices import EmptyBins, Errors, Family, MaturityBy, Shape, Size, TrueAge, Unsexed

__all__ = [
    "AgeingErrorFinding", "AgreementFinding", "CpueFinding", "CurveFinding", "KeyFinding", "MovementFinding",
    "SelectivityFinding", "SurveyFinding", "TagTypesFinding", "age_length_key", "ageing_error", "agreement", "cpue",
    "growth", "length_weight", "maturity", "movement", "selectivity", "survey", "tag_types",
]  # fmt: skip

_Finding = TypeVar("_Finding", bound=Finding)


class _Rows(TypedDict, total=False):
    where: Sequence[str]
    column: Sequence[str]


class _Resampled(_Rows, total=False):
    resamples: int
    seed: int


class _Readers(_Rows, total=False):
    reader: Sequence[str]


class _AgeingError(_Readers, total=False):
    true_age: TrueAge
    oldest_age: int | None


class _Fish(_Rows, total=False):
    pool_sexes: bool
    female: str | None
    male: str | None
    length_unit: Literal["cm", "mm"] | None


class _Key(_Fish, _Resampled, total=False):
    lengths: TableSource | None
    gear: str
    bin_width: float
    plus_age: int | None
    unsexed: Unsexed
    min_trips: int | None
    empty_bins: EmptyBins
    by_year: bool


class _Sizes(_Fish, total=False):
    errors: Errors
    weight_unit: Literal["kg", "g", "lb"] | None


class _Growth(_Sizes, total=False):
    of: Size
    l1: float | None
    exponent: float
    age_offset: float


class _LengthWeight(_Sizes, total=False):
    outlier_limit: float | None


class _Maturity(_Fish, total=False):
    by: MaturityBy
    mature_from: float | None


class _Selectivity(_Rows, total=False):
    gear: str | None
    curve: Shape | None
    constant: bool
    bin_width: float | None
    length_unit: Literal["cm", "mm"] | None


class _Index(_Rows, total=False):
    index: str
    gear: str | None
    spacing: Sequence[str]
    spacing_unit: Literal["m", "in", "ft"]
    hook_limit: float
    hook_rate: float
    blank_is_zero: bool


class _Survey(_Index, _Resampled, total=False):
    strata: TableSource | None


class _Cpue(_Index, total=False):
    factor: Sequence[str]
    smooth: Sequence[str]
    family: Family
    cluster: Sequence[str]
    power: float


class _Movement(_Resampled, total=False):
    rate_cv: float


def agreement(table: TableSource, **options: Unpack[_Readers]) -> AgreementFinding:
    """Agreement, CV, APE and tests of symmetry, from a column of ages for each reader and perhaps `count`."""
    return _call(_commands.agreement.CALCULATOR, table, **options)


def ageing_error(table: TableSource, **options: Unpack[_AgeingError]) -> AgeingErrorFinding:
    """The discretised normal error of a reading, from a column for each reader and perhaps `count` and `final`."""
    return _call(_commands.ageing_error.CALCULATOR, table, **options)


def age_length_key(table: TableSource, **options: Unpack[_Key]) -> KeyFinding:
    """Proportions at age, from `length`, `age` where it is known, and perhaps `sex`, `year`, `trip` and `count`."""
    return _call(_commands.age_length_key.CALCULATOR, table, **options)


def growth(table: TableSource, **options: Unpack[_Growth]) -> CurveFinding:
    """Von Bertalanffy growth, from `age`, `length` or `weight`, and perhaps `sex` and `year`."""
    return _call(_commands.growth.CALCULATOR, table, **options)


def length_weight(table: TableSource, **options: Unpack[_LengthWeight]) -> CurveFinding:
    """Weight as a power of length, from `length`, `weight`, and perhaps `sex` and `year`."""
    return _call(_commands.length_weight.CALCULATOR, table, **options)


def maturity(table: TableSource, **options: Unpack[_Maturity]) -> CurveFinding:
    """Logistic maturity, from `mature`, `age` or `length`, and perhaps `sex` and `year`."""
    return _call(_commands.maturity.CALCULATOR, table, **options)


def selectivity(table: TableSource, **options: Unpack[_Selectivity]) -> SelectivityFinding:
    """Selectivity at length, from tags' `length`, `released`, `recovered`, and perhaps `year` and `gear`."""
    return _call(_commands.selectivity.CALCULATOR, table, **options)


def survey(table: TableSource, **options: Unpack[_Survey]) -> SurveyFinding:
    """A stratified mean catch rate, from sets' `year`, `catch`, and perhaps `effort`, `stratum` and `area`."""
    return _call(_commands.survey.CALCULATOR, table, **options)


def cpue(table: TableSource, **options: Unpack[_Cpue]) -> CpueFinding:
    """Catch rates standardized by a GLM or GAM, from sets' `year`, `catch`, perhaps `effort`, and the terms."""
    return _call(_commands.cpue.CALCULATOR, table, **options)


def movement(table: TableSource, *, home: str, **options: Unpack[_Movement]) -> MovementFinding:
    """The share of tags that left `home`, from `region`, `recovered`, `reporting_rate` and `exploitation_rate`."""
    return _call(_commands.movement.CALCULATOR, table, home=home, **options)


def tag_types(table: TableSource, **options: Unpack[_Resampled]) -> TagTypesFinding:
    """Two types of tag compared across sets, from `set`, `type`, `released` and `recovered`."""
    return _call(_commands.tag_types.CALCULATOR, table, **options)


def _call(calculator: Calculator[Any, _Finding], table: TableSource, **options: Any) -> _Finding:
    return cast(_Finding, call(calculator, {"file": table, **options}))
