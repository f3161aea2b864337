"""`--apply`: putting an estimate in a study's files."""

from typing import Annotated, Any

import typer

from blackcod.cli.common import tell
from blackcod.errors import refuse

ApplyOption = Annotated[
    str | None,
    typer.Option("--apply", metavar="STUDY", help="Also put the result in this study's folder or YAML file."),
]
DryRunOption = Annotated[
    bool, typer.Option("--dry-run", help="With --apply: say what would change, and write nothing.")
]


def apply_fragment(study: str | None, fragment: dict[str, Any] | None, *, dry_run: bool) -> None:
    """Says what changes, on standard error."""
    if study is None:
        if dry_run:
            raise refuse("goes with --apply; add that, or remove it", "--dry-run")
        return
    from blackcod.files.study_edits import rewrite_of

    if not fragment:
        raise refuse("these results give nothing that a study takes", "--apply")
    rewrite = rewrite_of(study, fragment)
    for edit in rewrite.amended.edits:
        for field, before, after in edit.described():
            tell(f"{field}\n  before: {before or 'absent'}\n  after:  {after or 'absent'}")
    for warning in rewrite.amended.warnings:
        tell(f"warning: {warning}")
    if not rewrite.files:
        tell(f"{study} has these values already, and was not changed.")
        return
    if not dry_run:
        rewrite.write()
    tell(f"{'Would write' if dry_run else 'Wrote'} {', '.join(rewrite.files)} in {rewrite.folder}.")
