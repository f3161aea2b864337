"""Who a comment or a decision record is by. With no accounts, it is whatever name its writer types."""

from typing import Annotated

from fastapi import Depends
from pydantic import Field

from blackcod.study.fields import Document, Label


class Signed(Document):
    """The base of every request that has an author."""

    author: Label = Field(examples=["Chair"], description="The name to show. It is not verified.")


def author_of(request: Signed) -> str:
    return request.author


async def _user_name() -> str | None:
    return None


TheUserName = Annotated[str | None, Depends(_user_name)]
