"""The text that an assessment program wrote."""

import codecs
import math
import re

from blackcod.errors import refuse

OPENING = 50_000  # bytes
_LARGEST = 1e100  # beyond it a calculation has failed, and squares would overflow
_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?", re.ASCII)
# How C libraries print the result of a failed calculation.
_FAILED = re.compile(r"[+-]?(nan(\(\w*\))?|inf(inity)?|1\.#\w+)", re.IGNORECASE)


def text_of(content: bytes) -> str:
    """Only comments are ever other than ASCII, so a byte that does not decode loses nothing."""
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return content.decode("utf-16" if wide else "utf-8-sig", errors="replace").rstrip("\x00\x1a")


def opening(content: bytes) -> str:
    """Enough of a file to tell its kind by."""
    return re.sub(r"\r+\n?", "\n", text_of(content[:OPENING]))


def lines_of(content: bytes, file: str) -> list[str]:
    text = text_of(content)
    if "\x00" in text:
        raise refuse("is not text; give the file as the assessment program wrote it", file=file)
    if not text.strip():
        raise refuse("is empty", file=file)
    return re.split(r"\r{0,2}\n|\r", text)


def number(word: str) -> float | None:
    """None for a word that is no number, and NaN for one that stands for a failed calculation."""
    if _NUMBER.fullmatch(word):
        value = float(word)
        return value if abs(value) < _LARGEST else math.nan
    return math.nan if _FAILED.fullmatch(word) else None
