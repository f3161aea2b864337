"""Replies that are files."""

import re
from collections.abc import Iterable, Sequence
from typing import Any, Literal

from fastapi import Response

from blackcod.files.delimited import csv_text

Format = Literal["json", "csv"]
ALSO_CSV: dict[int | str, dict[str, Any]] = {200: {"content": {"text/csv": {}}}}


def attachment(*parts: str, extension: str) -> dict[str, str]:
    """The header that names a download. Only plain characters of users' text reach it."""
    name = re.sub(r"[^A-Za-z0-9_.-]+", "-", "-".join(parts)).strip("-.")[:120]
    return {"Content-Disposition": f'attachment; filename="{name}.{extension}"'}


def csv_reply(header: Sequence[str], rows: Iterable[Sequence[object]], *name: str) -> Response:
    return csv_file(csv_text(header, rows), *name)


def csv_file(text: str, *name: str) -> Response:
    return Response(text, media_type="text/csv", headers=attachment(*name, extension="csv"))
