"""The text that an assessment program wrote, gzipped or not."""

import codecs
import gzip
import io
import math
import re
import zlib

from blackcod.errors import refuse

MAX_MB = 100
_MAX_BYTES = MAX_MB * 1_000_000
_GZIP_START = b"\x1f\x8b"
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
# How C libraries print the result of a failed calculation.
_FAILED = re.compile(r"[+-]?(nan(\(\w*\))?|inf(inity)?|1\.#\w+)", re.IGNORECASE)


def lines_of(content: bytes, file: str) -> list[str]:
    if content.startswith(_GZIP_START):
        content = _unpacked(content, file)
    if len(content) > _MAX_BYTES:
        raise refuse(f"is over the limit of {MAX_MB} MB once unpacked", file=file)
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = content.decode("utf-16" if wide else "utf-8-sig", errors="replace").rstrip("\x00\x1a")
    if "\x00" in text:
        raise refuse("is not text; give the file as the assessment program wrote it", file=file)
    if not text.strip():
        raise refuse("is empty", file=file)
    return re.split(r"\r{0,2}\n|\r", text)


def number(word: str) -> float | None:
    """None for a word that is no number, and NaN for one that stands for a failed calculation."""
    if _NUMBER.fullmatch(word):
        value = float(word)
        return value if math.isfinite(value) else math.nan
    return math.nan if _FAILED.fullmatch(word) else None


def _unpacked(content: bytes, file: str) -> bytes:
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(content)) as stream:
            return stream.read(_MAX_BYTES + 1)
    except (OSError, EOFError, zlib.error):
        raise refuse("is a gzip file that is cut short or damaged; copy it again", file=file) from None
