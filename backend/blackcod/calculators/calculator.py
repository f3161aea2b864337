"""A calculator: a function from options and files to a finding."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from pydantic import ValidationError

from blackcod.calculators.finding import Finding
from blackcod.calculators.options import Option, Options, options_of
from blackcod.errors import InputError, Problem, refuse
from blackcod.language.catalog import Language

_Options = TypeVar("_Options", bound=Options)
_Finding = TypeVar("_Finding", bound=Finding)


class NotConvergedError(InputError):
    """Sound data that determine no fit. The command ends with 1 in place of 2."""

    def __init__(self, *messages: str, notes: tuple[str, ...] = ()) -> None:
        super().__init__(*map(Problem, messages))
        self.notes = notes


@dataclass(frozen=True)
class Calculator(Generic[_Options, _Finding]):
    """Its texts are marked with `N_`. A text or a refusal names an option in backticks, as `marked`."""

    group: str
    name: str  # the command, and the last part of the addresses
    title: str
    summary: str
    options: type[_Options]
    finding: type[_Finding]
    function: Callable[[_Options, Language], _Finding]
    example: Callable[[], dict[str, Any]]  # a request's body, with each file as its `name` and `text`
    main_table: str | None = None  # what CSV holds, where it has rows; otherwise CSV holds the values
    printed: frozenset[str] | None = None  # the keys that the command prints, if not all

    @property
    def path(self) -> str:
        return f"/{self.group}/{self.name}"

    @property
    def route_name(self) -> str:
        return f"{self.group}_{self.name}".replace("-", "_")

    @property
    def inputs(self) -> list[Option]:
        return options_of(self.options)

    def run(self, options: _Options, language: Language) -> _Finding:
        """Inputs so extreme that the arithmetic overflows are refused here, once for every calculator."""
        import numpy as np

        try:
            with np.errstate(all="ignore"):
                return self.function(options, language)
        except ValidationError as error:
            if any(each["type"] != "finite_number" for each in error.errors()):
                raise
            what = str(error.errors()[0]["loc"][-1])
        except (OverflowError, ZeroDivisionError):
            what = "result"
        raise refuse(f"these inputs give no finite {what}; look for a value that is far too large or too small")


def renamed(text: str, names: Mapping[str, str]) -> str:
    """With each option in backticks as its reader knows it: a flag, or a field's label."""
    for name, known in names.items():
        text = text.replace(f"`{name}`", known)
    return text
