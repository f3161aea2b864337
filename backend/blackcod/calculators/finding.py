"""What a calculator gives. A finding's fields are the keys of its JSON."""

from typing import Any, ClassVar, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field

from blackcod.calculators.options import bare_type

Cell = bool | int | float | str | None
# Suffixes: `msy_lower` goes with `msy`, and `lower` alone with the first value.
UNCERTAINTY = ("std_error", "lower", "upper")


class Row(BaseModel):
    """A row of a table. Label its fields with `about`."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)
    # Where a column holds unlike quantities, each row is rounded on its own.
    mixed_scales: ClassVar[bool] = False


class Plot(BaseModel):
    """A figure as Plotly.js takes it, with its title and how to read it."""

    name: str
    title: str
    caption: str
    figure: dict[str, Any]


class Finding(Row):
    """Label each field with `about`.

    A list of `Row`s is a table, as is a `list[dict[str, Cell]]`, whose columns may depend on the data. Any other
    field is a named value. `X_std_error`, `X_lower` and `X_upper` are shown beside the value X, and `std_error`,
    `lower` and `upper` beside the first value. A value that is None and a table that is empty are not shown.
    """

    notes: list[str] = Field([], description="What was done with the input, such as rows that were left out.")
    warnings: list[str] = Field([], description="Reasons to distrust the result.")
    plots: list[Plot] = Field([], description="Empty unless they were asked for.")

    @classmethod
    def table_names(cls) -> list[str]:
        return [name for name in cls._own_fields() if cls.row_type(name)]

    @classmethod
    def value_names(cls) -> list[str]:
        return [name for name in cls._own_fields() if not cls.row_type(name)]

    @classmethod
    def row_type(cls, name: str) -> type | None:
        """A `Row` class or `dict` for a table, and None for a value."""
        kind = bare_type(cls.model_fields[name].annotation)
        if get_origin(kind) is not list:
            return None
        item = get_origin(get_args(kind)[0]) or get_args(kind)[0]
        return item if isinstance(item, type) and issubclass(item, Row | dict) else None

    @classmethod
    def _own_fields(cls) -> list[str]:
        return [name for name in cls.model_fields if name not in FindingForStudy.model_fields]

    def written(self, keys: frozenset[str] | None = None) -> dict[str, Any]:
        """As plain data, the results first and without the plots."""
        data = self.model_dump(mode="json", exclude={"plots"})
        order = dict.fromkeys([*self._own_fields(), *data])
        return {name: data[name] for name in order if keys is None or name in keys}


class FindingForStudy(Finding):
    """A finding that also gives something to put in a study."""

    fragment: dict[str, Any] | None = Field(None, description="Keys and values that a study takes as they stand.")
