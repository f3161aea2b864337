"""`--apply`: putting an estimate in a study's files."""

from typing import Annotated, Any

import typer

from blackcod.errors import refuse

ApplyOption = Annotated[
    str | None, typer.Option("--apply", metavar="STUDY", help="Also put the result in this study's folder or YAML file.")
]
DryRunOption = Annotated[bool, typer.Option("--dry-run", help="With --apply: say what would change, and write nothing.")]


def apply_fragment(study: str | None, fragment: dict[str, Any] | None, *, dry_run: bool) -> list[str]:
    """Gives what to tell the user, which belongs after the results."""
    if study is None:
        if dry_run:
            raise refuse("goes with --apply; add that, or remove it", "--dry-run")
        return []
    from blackcod.files.study_edits import rewrite_of

    if not fragment:
        raise refuse("these results give nothing that a study takes", "--apply")
    rewrite = rewrite_of(study, fragment)
    lines = [
        f"{field}\n  was: {before or 'absent'}\n  now: {after or 'absent'}"
        for edit in rewrite.amended.edits
        for field, before, after in edit.described()
    ]
    lines += [f"warning: {warning}" for warning in rewrite.amended.warnings]
    if not rewrite.files:
        return [*lines, f"{study} has these values already, and was not changed."]
    if not dry_run:
        rewrite.write()
    return [*lines, f"{'Would write' if dry_run else 'Wrote'} {', '.join(rewrite.files)} in {rewrite.folder}."]
