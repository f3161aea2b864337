"""Picking an assessment's report from the files given, and naming the study and its errors after it."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from blackcod.errors import InputError, refuse
from blackcod.files.archives import SourceFile, listed
from blackcod.files.assessments.findings import Findings, as_name, stem
from blackcod.files.importing import ImportOptions
from blackcod.files.program_output import OPENING, opening

_ADMB_BLOCK = re.compile(r"^#[ \t]*(SSB0|SSBt|objFun|recDevs)[ \t]*$", re.MULTILINE)


def is_admb_report(file: SourceFile) -> bool:
    return bool(_ADMB_BLOCK.search(opening(file.content)))


def looks_like_draws(start: bytes) -> bool:
    """Whether a file that starts so has a header with steepness and a biomass."""
    lines = [line for line in opening(start).lower().splitlines() if not line.startswith("#")]
    headers = (set(re.split(r'[\s,;|"]+', line)) for line in lines[:10])
    return any(names & {"h", "steepness"} and names & {"ssb0", "b0", "spawning_biomass"} for names in headers)


def draws_beside(report: Path) -> list[Path]:
    """The tables of draws in a report's folder. A file that cannot be opened is none."""
    found = []
    with suppress(OSError):
        for path in sorted(report.parent.iterdir()):
            with suppress(OSError):
                if path.is_file() and not path.name.startswith("."):
                    with path.open("rb") as stream:
                        found += [path] * looks_like_draws(stream.read(OPENING))
    return found


def only_report(reports: Sequence[SourceFile], files: Sequence[SourceFile], findings: Findings) -> SourceFile:
    if len(reports) > 1:
        raise refuse(f"are {len(reports)} reports, and a study is made from one; give only that", file=listed(reports))
    if unused := [each for each in files if each is not reports[0]]:
        findings.notes.append(f"Not read: {listed(unused)}.")
    return reports[0]


def heading(source: SourceFile, options: ImportOptions, program: str) -> dict[str, Any]:
    name = options.name or as_name(stem(source.name), "imported").lower()
    return {"name": name, "title": options.title or name, "source": f"Imported from {program}."}


@contextmanager
def blamed_on(source: SourceFile) -> Iterator[None]:
    """A study's own checks know its fields, but not the file that they were filled from."""
    try:
        yield
    except InputError as error:
        raise InputError(*(replace(each, file=each.file or source.name) for each in error.problems)) from None
