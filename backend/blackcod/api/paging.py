"""The parameters of a list that grows."""

from typing import Annotated

from fastapi import Query

Limit = Annotated[int, Query(ge=1, le=200, description="The most entries to return.")]
Offset = Annotated[int, Query(ge=0, le=10**9, description="How many entries to skip.")]
