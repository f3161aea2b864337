"""A file that is uploaded inside a JSON body. A route whose body holds one has the larger limit on its size."""

import base64
import re
import unicodedata
from functools import cache, cached_property
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, TypeAdapter, model_validator
from starlette.types import Scope

from blackcod.errors import refuse

MAX_UPLOAD_BYTES = 50_000_000
_LONGEST_NAME = 100


def safe_name(name: str) -> str:
    """The last part of a path, fit to name a file in a folder of ours and to be shown in a message."""
    last = re.split(r"[/\\]", unicodedata.normalize("NFC", name))[-1]
    plain = re.sub(r"[^\w .,()+-]", "_", last).encode()[-2 * _LONGEST_NAME :].decode(errors="ignore")
    return plain[-_LONGEST_NAME:].strip(" .") or "file"


class Upload(BaseModel):
    """A file, as either `text` or `base64`. The whole request may be up to 50 MB."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    name: Annotated[str, Field(min_length=1, max_length=1000), AfterValidator(safe_name)] = Field(
        description="The file's name. Any folders in it are dropped."
    )
    text: str | None = Field(None, description="The content of a text file.", repr=False)
    base64: str | None = Field(None, description="The bytes of any file, in Base64.", repr=False)

    @cached_property
    def content(self) -> bytes:
        if self.text is not None:
            return self.text.encode()
        return base64.b64decode("".join((self.base64 or "").split()), validate=True)

    @model_validator(mode="after")
    def _readable(self) -> Self:
        if (self.text is None) == (self.base64 is None):
            raise refuse("give the file as either text or base64, and not both")
        try:
            self.content  # noqa: B018 (decoded now, so that a failure is a refusal)
        except ValueError:
            field = "base64" if self.text is None else "text"
            raise refuse("cannot be decoded; send the file's bytes in standard Base64", field) from None
        return self


def takes_uploads(scope: Scope) -> bool:
    """Whether the body of a request's route has an `Upload` anywhere in it."""
    body = getattr(scope.get("route"), "body_field", None)
    return body is not None and _holds_uploads(body.field_info.annotation)


@cache
def _holds_uploads(body: Any) -> bool:
    return body is Upload or Upload.__name__ in TypeAdapter(body).json_schema().get("$defs", {})


def without_contents(sent: Any) -> Any:
    """What was sent, with each file as its name and its size in bytes."""
    if isinstance(sent, list):
        return [without_contents(each) for each in sent]
    if not isinstance(sent, dict):
        return sent
    if "name" in sent and len(sent) > 1 and sent.keys() <= Upload.model_fields.keys():
        try:
            upload = Upload.model_validate(sent)
            return {"name": upload.name, "bytes": len(upload.content)}
        except ValueError:
            pass
    return {key: without_contents(each) for key, each in sent.items()}
