"""Comments on a study's procedures and views."""

import json
from typing import Annotated

from fastapi import APIRouter, HTTPException, Query, Request
from pydantic import field_validator

from blackcod.api.access import TheVisitor, note_change
from blackcod.api.addresses import WantedView, address_of, checked_address
from blackcod.api.authors import Signed, TheUserName, author_of
from blackcod.api.dependencies import TheService, TheStudy
from blackcod.api.paging import Limit, Offset
from blackcod.errors import InputError, refuse
from blackcod.store import comments
from blackcod.store.addresses import ViewAddress
from blackcod.store.comments import Comment, Subject
from blackcod.study.fields import Label, Prose
from blackcod.study.kinds import with_every_procedure
from blackcod.study.validation import validate, within

router = APIRouter(prefix="/comments")


class NewComment(Signed):
    """Give either `procedure` or `view`."""

    text: Prose
    procedure: Label | None = None
    view: WantedView | None = None

    @field_validator("text")
    @classmethod
    def _given(cls, text: str) -> str:
        if not text:
            raise ValueError("is empty; give some text")
        return text


@router.get("")
def list_comments(
    current: TheStudy,
    service: TheService,
    procedure: Annotated[str | None, Query(description="Only those on the procedure with this label.")] = None,
    view: Annotated[str | None, Query(description="Only those on this view, written as JSON.")] = None,
    limit: Limit = 100,
    offset: Offset = 0,
) -> list[Comment]:
    """The oldest first."""
    if procedure is not None and view is not None:
        raise refuse("a comment is on a procedure or on a view; give only one of the two", "procedure")
    subject = procedure if view is None else _address_in(view)
    return comments.comments_of(service.database, current.name, subject, limit, offset)


@router.post("", status_code=201)
def add_comment(current: TheStudy, wanted: NewComment, service: TheService, user: TheUserName) -> Comment:
    subject: Subject
    if wanted.view and not wanted.procedure:
        subject = checked_address(service, current.name, wanted.view)
    elif wanted.procedure and not wanted.view:
        subject = with_every_procedure(current).procedure(wanted.procedure).label
    else:
        raise refuse("a comment is on a procedure or on a view; give one of the two", "procedure")
    return comments.add_comment(service.database, current.name, subject, wanted.text, author_of(wanted, user))


@router.delete("/{comment_id}", status_code=204)
def delete_comment(
    current: TheStudy, comment_id: str, service: TheService, visitor: TheVisitor, request: Request
) -> None:
    """A member may delete only their own."""
    found = next((each for each in comments.comments_of(service.database, current.name) if each.id == comment_id), None)
    if found:
        if not visitor.controls(found.author, found.created_at):
            raise HTTPException(403, "Someone else wrote this comment. Only they or an analyst can delete it.")
        note_change(request, **found.model_dump(mode="json", exclude_none=True))
    comments.remove_comment(service.database, current.name, comment_id)


def _address_in(text: str) -> ViewAddress:
    try:
        wanted = validate(WantedView, json.loads(text))
    except InputError as error:
        raise InputError(*within("view", error.problems)) from None
    except (ValueError, RecursionError):
        raise refuse('is not JSON; write it as {"run": "...", "tab": "summary", "query": {}}', "view") from None
    return address_of(wanted.run, wanted.tab, wanted.query)
