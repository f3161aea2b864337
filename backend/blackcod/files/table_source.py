"""From a path to bytes, and from bytes to rows of cells."""

from collections.abc import Iterator
from pathlib import Path

from blackcod.errors import refuse
from blackcod.files.table_cells import Grid
from blackcod.files.table_text import text_grids
from blackcod.files.table_workbook import workbook_grids

_ZIP_START = b"PK\x03\x04"
_XLS_START = b"\xd0\xcf\x11\xe0"


def file_content(path: Path, most_mb: int) -> bytes:
    """The file's bytes, or enough of them for `grids` to see that it is too large."""
    file = str(path)
    try:
        # Opening a pipe or a device could wait for ever.
        if path.exists() and not path.is_file():
            kind = "a folder" if path.is_dir() else "not an ordinary file"
            raise OSError(0, f"it is {kind}")
        with path.open("rb") as stream:
            # Memory is set aside for as much as is asked for.
            return stream.read(min(path.stat().st_size, most_mb * 1_000_000) + 1)
    except FileNotFoundError:
        raise refuse("There is no such file. Check its name and folder.", file=file) from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise refuse(
            f"The file cannot be read ({cause}). Give a CSV or xlsx file that you may open.", file=file
        ) from None


def grids(content: bytes, file: str, most_mb: int) -> Iterator[Grid]:
    """The content decides the format, since files are often misnamed."""
    if len(content) > most_mb * 1_000_000:
        raise refuse(f"The file is over {most_mb} MB. Copy the table to a file of its own.", file=file)
    if content.startswith(_XLS_START):
        raise refuse(
            "The file is an old xls workbook, or has a password. Save it as xlsx or CSV, with no password.",
            file=file,
        )
    return workbook_grids(content, file) if content.startswith(_ZIP_START) else text_grids(content, file)
