"""What several assessments share: kinds of option, and tables by sex and age."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Annotated, Generic, TypeVar

from pydantic import AfterValidator, Field

from blackcod.calculators.assess.records import Age, Rows, Sex, SexName
from blackcod.calculators.options import Seldom, about
from blackcod.language.catalog import N_, Language
from blackcod.study.fields import Document, Number, Proportion

if TYPE_CHECKING:
    from blackcod.compiled import Floats

SEX_TITLES = {"female": N_("Females"), "male": N_("Males")}
# Words that JSON and options hold as they are, and that a page shows in its reader's language.
_WORDS = (N_("female"), N_("male"), N_("stratified"), N_("chapman"), N_("geometric"), N_("two-term"))
_MOST_IN_A_LIST = 6
_FEWEST_AGES = 3
# With fewer, Chapman's estimate is biased low (Robson and Regier 1964).
_ENOUGH_RECAPTURES = 7


def _percent(value: float) -> float:
    if 0 < value < 1:
        raise ValueError(f"{value:g} would mean {value:g}%; for {100 * value:g}%, write {100 * value:g}")
    if not 0 < value <= 100:
        raise ValueError(f"no F leaves {value:g}% of unfished spawners; give a number from 1 to 100")
    return value


Percent = Annotated[Number, AfterValidator(_percent)]
Mortality = Annotated[Number, Field(ge=0.001, le=3)]
Confidence = Annotated[
    Proportion, Field(ge=0.8, le=0.999), Seldom, about(N_("Confidence"), N_("The level of the intervals."))
]
Level = Annotated[float | None, about(N_("Confidence"))]
Several = Field(min_length=1, max_length=_MOST_IN_A_LIST)


def missing_years(years: Iterable[int], language: Language) -> list[str]:
    """A note on the gaps, if there are any."""
    present = set(years)
    if not (gaps := [str(year) for year in range(min(present), max(present)) if year not in present]):
        return []
    listed = ", ".join(gaps[:12]) + ("…" if gaps[12:] else "")
    return [
        language.gettext("There are no data for {years}. Each year is estimated from its own data alone.", years=listed)
    ]


def too_few(recaptured: float, which: str, language: Language) -> list[str]:
    warning = language.gettext(
        "With fewer than {count} recaptures the estimate is biased and its standard error misleads. Use the interval.",
        count=_ENOUGH_RECAPTURES,
    )
    return [f"{which}{warning}"] if recaptured < _ENOUGH_RECAPTURES else []


class AgeRow(Document):
    sex: Sex = "female"
    age: Age


_Row = TypeVar("_Row", bound=AgeRow)


class BySexAndAge(Generic[_Row]):
    """A table with one row for each sex and age. Without a column of sexes, all fish are one sex that spawns."""

    def __init__(self, table: Rows[_Row]) -> None:
        self.table = table
        table.check_filled("sex")
        self._rows: dict[tuple[SexName, int], _Row] = {}
        for row in table.rows:
            if self._rows.setdefault((row.sex, row.age), row) is not row:
                mend = "keep one row for each sex and age" if table.has("sex") else "keep one row, or add a column sex"
                raise table.refuse(f"{row.age} is given twice; {mend}", row, "age")
        self.sexes = sorted({row.sex for row in table.rows})
        self.ages = range(min(row.age for row in table.rows), max(row.age for row in table.rows) + 1)
        if "female" not in self.sexes:
            raise table.refuse("has no females, so there are no spawners; add their rows", column="sex")
        if len(self.ages) < _FEWEST_AGES:
            raise table.refuse(f"has too few ages; give at least {_FEWEST_AGES}", column="age")
        for sex, age in ((sex, age) for sex in self.sexes for age in self.ages):
            if (sex, age) not in self._rows:
                raise table.refuse(f"has no row for age {age}{f' of {sex}s' * table.has('sex')}; add it", column="age")

    def __getitem__(self, column: str) -> "Floats":
        """An array (sex, age)."""
        self.table.check_filled(column)
        return self._array(column)

    def mature(self) -> "Floats":
        """The column `maturity` for females, and 0 for males, whose cells may be blank."""
        self.table.check_filled("maturity", rows=[row for row in self.table.rows if row.sex == "female"])
        maturity = self._array("maturity")
        maturity[1:] = 0
        if not maturity.any():
            raise self.table.refuse("is 0 for every female, so there are no spawners; mend it", column="maturity")
        return maturity

    def _array(self, column: str) -> "Floats":
        import numpy as np

        return np.array([[getattr(self._rows[sex, age], column) for age in self.ages] for sex in self.sexes], float)


def made_up_ages() -> list[dict[str, float | str]]:
    """A long-lived fish, for the examples."""
    rows: list[dict[str, float | str]] = []
    for sex, largest, selected in (("female", 5.5, 4.0), ("male", 3.2, 4.6)):
        for age in range(2, 26):
            selectivity, maturity = (round(1 / (1 + 3 ** (half - age)), 3) for half in (selected, 6.5))
            weight = round(largest * (1 - 0.8 ** (age + 2)) ** 3, 2)
            rows.append({"sex": sex, "age": age, "weight": weight, "maturity": maturity, "selectivity": selectivity})
    return rows
