"""The cells of imported results. They answer as simulated ones do, but have no operating model behind them."""

from dataclasses import dataclass

import numpy as np

from blackcod.compiled import Floats
from blackcod.errors import ConflictError
from blackcod.performance.cell import Cell
from blackcod.population.baseline import Baseline
from blackcod.simulation.series import Values
from blackcod.study.imported import ImportedStudy
from blackcod.study.kinds import NO_MODEL
from blackcod.study.objective import Statistic


@dataclass(frozen=True)
class ImportedCell:
    """The arrays are those of `Contents.shapes` for one scenario, and `procedure` is a position in them."""

    study: ImportedStudy
    procedure: int
    future: Values
    past: Values
    indicators: Values

    @property
    def baseline(self) -> Baseline:
        raise ConflictError(f"these results were {NO_MODEL}")

    def read(self, quantity: str) -> Values:
        return np.asarray(self.future[self._position(quantity), self.procedure, :, : self.study.replicates])

    def first_simulated_year(self, quantity: str) -> int:
        """The first in which replicates may differ."""
        return (self.study.past_years if self.study.results.past_by_replicate else self.study.projected_years).start

    def history(self, quantity: str, first: int, last: int) -> Values:
        return self.values(quantity, first, last)[:, 0]

    def values(self, quantity: str, first: int, last: int) -> Values:
        """A quantity from year `first` to `last`, as (year, replicate). NaN where it is unknown."""
        study, past = self.study, self.past[self._position(quantity), :, : self.study.replicates]
        values = np.full((max(last + 1 - first, 0), study.replicates), np.nan, np.float32)
        for years, known in ((study.past_years, past), (study.projected_years, self.read(quantity))):
            if both := range(max(first, years.start), min(last + 1, years.stop)):
                values[both.start - first : both.stop - first] = known[both.start - years.start :][: len(both)]
        return values

    def given(self, statistic: Statistic) -> Floats:
        """By replicate, in the fewest digits that are stored as it is, so that 0.95 meets a required 0.95."""
        return np.asarray(self._of(statistic)[self.procedure, : self.study.replicates].astype(str), dtype=float)

    def scenario_mean(self, statistic: Statistic) -> float:
        """Of what it is computed from, over every procedure imported: it does not depend on those in a run."""
        values = self.future[self._position(statistic.quantity)] if statistic.quantity else self._of(statistic)
        return float(values.mean(dtype=float))

    def _of(self, statistic: Statistic) -> Values:
        return np.asarray(self.indicators[list(self.study.results.indicators).index(statistic.indicator or "")])

    def _position(self, quantity: str) -> int:
        self.study.check_quantity(quantity)
        return self.study.quantities.index(quantity)


AnyCell = Cell | ImportedCell


def imported_cells(study: ImportedStudy, values: bytes) -> dict[tuple[str, str], ImportedCell]:
    contents = study.results
    future, past, indicators = contents.arrays(values)
    return {
        (scenario.name, procedure.label): ImportedCell(
            study,
            contents.procedures.index(procedure.label),
            future[:, position],
            past[:, position],
            indicators[:, position],
        )
        for scenario in study.scenarios
        for position in [contents.scenarios.index(scenario.name)]
        for procedure in study.procedures
    }
