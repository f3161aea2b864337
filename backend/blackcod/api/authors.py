"""Who something is by: the signed-in user or, with no accounts, whatever name its writer types."""

from typing import Annotated

from fastapi import Depends
from pydantic import Field

from blackcod.api.access import TheVisitor
from blackcod.errors import refuse
from blackcod.study.fields import Document, Label


class Signed(Document):
    """The base of every request that has an author."""

    author: Label | None = Field(
        None,
        examples=["Chair"],
        description="Required, and not verified, on a server with no accounts. With accounts it is ignored.",
    )


def author_of(request: Signed, user_name: str | None) -> str:
    if author := user_name or request.author:
        return author
    raise refuse("is required; add it", "author")


async def _user_name(visitor: TheVisitor) -> str | None:
    return visitor.user.name if visitor.user else None


TheUserName = Annotated[str | None, Depends(_user_name)]
