"""What every take-away says of where it came from."""

from dataclasses import dataclass

from blackcod.figures.selection import Selection
from blackcod.store.tables import RunRow

# Raise this with any change that would break a program that reads the series, the workbook or the report.
FORMAT = 1


@dataclass(frozen=True)
class Provenance:
    """`version` is the release that computed the run. `view` is the query string of the reader's scope."""

    run: str
    study: str
    seed: int | None
    replicates: int
    weights: dict[str, float]
    view: str
    version: str
    engine_version: int
    notice: str
    finished: bool
    format: int = FORMAT

    @classmethod
    def of(cls, run: RunRow, selection: Selection) -> "Provenance":
        study = selection.study
        return cls(
            run=run.id,
            study=study.name,
            seed=study.seed,
            replicates=study.replicates,
            weights=selection.weights,
            view=selection.scope.query(),
            version=run.version,
            engine_version=run.engine_version,
            notice=selection.language.own(study.notice or ""),
            finished=run.status == "done",
        )
