"""The record of who changed what."""

import json
from datetime import datetime
from typing import Any, Literal

from pydantic import BaseModel, Field
from sqlalchemy import select

from blackcod.store.account_tables import ChangeRow
from blackcod.store.database import Database

Via = Literal["session", "token", "command"]

MAX_CONTENT_CHARACTERS = 20_000
# Every field of a request that holds a secret has one of these names.
SECRET_FIELDS = frozenset({"password", "new_password", "token"})


class Change(BaseModel, from_attributes=True):
    id: str
    made_at: datetime
    user_id: str | None = Field(description="Null for a command.")
    user_name: str = Field(description="For a command, the name in the operating system.")
    via: Via
    action: str = Field(description="The operation's id in this API, or the command.", examples=["add_comment"])
    target: str = Field(description="The address of the request, or the user that a command names.")
    content: dict[str, Any] = Field(description="What was sent, without secrets, and what was made or removed.")


def record_change(
    database: Database, user_id: str | None, user_name: str, via: str, action: str, target: str, content: dict[str, Any]
) -> None:
    text = json.dumps({key: value for key, value in content.items() if key not in SECRET_FIELDS}, ensure_ascii=False)
    text = text.encode(errors="replace").decode()
    kept = json.loads(text) if len(text) <= MAX_CONTENT_CHARACTERS else {"cut_short": text[:MAX_CONTENT_CHARACTERS]}
    with database.writing(alone=False) as session:
        session.add(
            ChangeRow(user_id=user_id, user_name=user_name, via=via, action=action, target=target, content=kept)
        )


def recent_changes(database: Database, limit: int, offset: int = 0) -> list[Change]:
    query = select(ChangeRow).order_by(ChangeRow.made_at.desc(), ChangeRow.id).limit(limit).offset(offset)
    with database.reading() as session:
        return [Change.model_validate(row) for row in session.scalars(query)]
