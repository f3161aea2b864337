"""The errors that blackcod reports to its users."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Problem:
    """One thing wrong with an input: where it is, and how to mend it."""

    message: str
    field: str = ""
    file: str = ""

    def __str__(self) -> str:
        return ": ".join(part for part in (self.file, self.field, self.message) if part)


class InputError(ValueError):
    """A study, procedure, table or request that cannot be used as given."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__("\n".join(map(str, problems)))
        self.problems = problems


class NotFoundError(LookupError):
    """A study, run or other stored thing that does not exist."""


class ConflictError(RuntimeError):
    """A request that the present state of a stored thing does not allow."""


class BusyError(RuntimeError):
    """A request beyond a limit of rate or number, which may succeed a little later."""


class UnavailableError(RuntimeError):
    """A database, broker or worker that is needed and does not answer."""


def refuse(message: str, field: str = "", file: str = "") -> InputError:
    """An `InputError` with a single problem, for the caller to raise."""
    return InputError(Problem(message, field, file))
