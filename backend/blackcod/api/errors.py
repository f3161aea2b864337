"""The one form in which the API reports a failure."""

from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel
from sqlalchemy.exc import DataError, OperationalError
from starlette.exceptions import HTTPException

from blackcod.errors import BusyError, ConflictError, InputError, NotFoundError, Problem, UnavailableError
from blackcod.store.database import cause_of
from blackcod.study.validation import explain

EXPECTED = (
    InputError,
    RequestValidationError,
    NotFoundError,
    ConflictError,
    BusyError,
    UnavailableError,
    OperationalError,
    DataError,
    HTTPException,
)


class FieldProblem(BaseModel):
    field: str
    message: str


class Failure(BaseModel):
    """`detail` says it all in words. `problems` lists each wrong field of the request."""

    detail: str
    problems: list[FieldProblem] = []


def failure_of(error: Exception, database: str) -> tuple[int, Failure]:
    """The HTTP status and the body for an error. `database` is its name, without a password."""
    if isinstance(error, RequestValidationError):
        error = _as_input_error(error)
    if isinstance(error, InputError):
        problems = [
            FieldProblem(field=_encodable(each.field), message=_encodable(each.message)) for each in error.problems
        ]
        return 422, Failure(detail=_encodable(str(error)), problems=problems)
    if isinstance(error, HTTPException):
        return error.status_code, Failure(detail=error.detail)
    if isinstance(error, NotFoundError | ConflictError):
        return 404 if isinstance(error, NotFoundError) else 409, Failure(detail=_encodable(str(error)))
    if isinstance(error, BusyError):
        return 429, Failure(detail=str(error))
    if isinstance(error, UnavailableError):
        return 503, Failure(detail=str(error))
    if isinstance(error, OperationalError):
        return 503, Failure(detail=f"the database {database} cannot be used ({cause_of(error)}); nothing was changed")
    if isinstance(error, DataError):
        return 422, Failure(detail="the request holds a character or number that cannot be stored; remove it")
    return 500, Failure(detail="The server met an error of its own. Its log has the details.")


def _as_input_error(error: RequestValidationError) -> InputError:
    problems = []
    in_body = []
    for each in error.errors():
        source, *location = each["loc"]
        if each["type"] == "json_invalid":
            problems.append(Problem(f"is not valid JSON ({each['ctx']['error']}); mend it", "body"))
        elif source == "body" and isinstance(error.body, bytes):
            problems.append(Problem("is not marked as JSON; send the header Content-Type: application/json", "body"))
        elif source == "body" and location:
            in_body.append({**each, "loc": tuple(location)})
        else:
            field = str(location[0]) if location else source
            problems += explain([{**each, "loc": (field,)}], {field: None})
    return InputError(*problems, *explain(in_body, error.body))


def _encodable(text: str) -> str:
    """JSON lets a request hold half of a surrogate pair, which no reply can echo."""
    return text.encode(errors="replace").decode()
