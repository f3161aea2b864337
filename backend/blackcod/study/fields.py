"""The base of every document that a user writes, and the kinds of value in them."""

import hashlib
import json
import re
import unicodedata
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, Strict, StringConstraints

from blackcod.study.limits import MAX_TONNES

FORMAT_VERSION = 1


class Document(BaseModel):
    """Unknown keys, NaN and infinity are refused, and nothing changes once it is read."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    def written(self, *, without: set[str] | None = None) -> dict[str, Any]:
        """The document as plain data, in the form that validation takes."""
        return self.model_dump(mode="json", exclude_none=True, exclude=without)


def fingerprint(*parts: Any) -> str:
    """A hash that identifies plain data."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:32]


def composed(text: str) -> str:
    """An accented letter can be stored in two ways, which must not make two labels that look alike."""
    return unicodedata.normalize("NFC", text)


def _proportion(value: float) -> float:
    if 1 < value <= 100:
        raise ValueError(f"{value:g} is above 1; for {value:g}%, write {value / 100:g}")
    if not 0 <= value <= 1:
        raise ValueError(f"{value:g} is not a proportion; give a number from 0 to 1")
    return value


def _one_line(text: str) -> str:
    if any(unicodedata.category(character) in ("Cc", "Zl", "Zp") for character in text):
        raise ValueError("holds a line break or control character; write it on one line")
    return text


def _prose(text: str) -> str:
    if any(unicodedata.category(character) == "Cc" and character not in "\n\r\t" for character in text):
        raise ValueError("holds a control character; remove it")
    return text


def _name(text: str) -> str:
    if not re.fullmatch(r"[^\W_][\w.+-]*", text):
        raise ValueError(f"{text!r} is not a name; use letters, digits and _ . + - with no spaces")
    return text


def _known_version(version: int) -> int:
    if version != FORMAT_VERSION:
        raise ValueError(
            f"this release reads format version {FORMAT_VERSION}, not {version}; upgrade blackcod or correct the number"
        )
    return version


def _text(most: int, least: int = 1) -> StringConstraints:
    return StringConstraints(strip_whitespace=True, min_length=least, max_length=most)


Number = Annotated[float, Strict(), Field(ge=-MAX_TONNES, le=MAX_TONNES)]
NonNegative = Annotated[float, Strict(), Field(ge=0, le=MAX_TONNES)]
Positive = Annotated[float, Strict(), Field(gt=0, le=MAX_TONNES)]
Proportion = Annotated[float, Strict(), AfterValidator(_proportion)]
Whole = Annotated[int, Strict()]
Flag = Annotated[bool, Strict()]
Year = Annotated[int, Strict(), Field(ge=1, le=9999)]
YearKey = Annotated[int, Field(ge=1, le=9999)]  # JSON writes a mapping's keys as text
Name = Annotated[str, _text(64), AfterValidator(composed), AfterValidator(_name)]
Label = Annotated[str, _text(120), AfterValidator(composed), AfterValidator(_one_line)]
Prose = Annotated[str, _text(4000, 0), AfterValidator(composed), AfterValidator(_prose)]
Version = Annotated[int, Strict(), AfterValidator(_known_version)]
LanguageCode = Literal["en", "fr"]
