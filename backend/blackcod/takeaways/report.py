"""The report: one HTML file, made from the pages' own templates and figures, that needs no server."""

import base64
import json
from collections.abc import Sequence
from dataclasses import asdict, replace
from functools import partial

from blackcod.errors import ConflictError
from blackcod.figures.charts import chart
from blackcod.figures.preferences import preferences_of
from blackcod.figures.selection import Selection
from blackcod.figures.style import Plotly
from blackcod.figures.table import Table, table_of
from blackcod.figures.templating import inline_scripts, inline_styles, render
from blackcod.figures.view import View
from blackcod.language.evidence import scenarios_in_words
from blackcod.language.summary import summarise
from blackcod.performance.evidence import ScenarioChoice
from blackcod.performance.weights import written_weights
from blackcod.store.database import Database
from blackcod.store.decisions import decisions_of
from blackcod.store.tables import RunRow
from blackcod.study.objective import Statistic
from blackcod.takeaways.outlooks import outlooks_of
from blackcod.takeaways.provenance import Provenance
from blackcod.takeaways.result_sheets import projected

_STYLES = ("base", "controls", "results", "charts", "priorities", "decision", "report")
_COLUMNS_ON_A_PAGE = 6


def report(selection: Selection, run: RunRow, database: Database) -> str:
    results, study, language = selection.results, selection.study, selection.language
    provenance, outlooks = Provenance.of(run, selection), outlooks_of(selection)
    inputs = json.dumps(study.written(), ensure_ascii=False, indent=1)
    return render(
        "report/report.html",
        language,
        run=run,
        study=study,
        selection=selection,
        view=View(**selection.scope.model_dump()),
        embed=partial(_figure, selection),
        provenance=asdict(provenance),
        written_weights=written_weights(provenance.weights),
        scenarios_shown=scenarios_in_words(
            ScenarioChoice.of(study, selection.scope.scenario, selection.weights), language
        ),
        projected=projected(selection),
        sentences=summarise(selection.standings, language),
        outlooks=[(each, _tables(each, results.objectives)) for each in outlooks],
        statistic_tables=_tables(selection, study.statistics),
        failed_assessments=selection.failed_assessments(),
        preferences=preferences_of(selection, database),
        decisions=decisions_of(database, study.name, limit=1),
        inputs=base64.b64encode(inputs.encode()).decode(),
        styles=inline_styles(_STYLES),
        scripts=inline_scripts("report"),
    )


def _figure(selection: Selection, name: str, view: View) -> Plotly | None:
    """None where a run that did not finish lacks what the figure needs."""
    try:
        return chart(name, selection, view).figure
    except ConflictError:
        return None


def _tables(selection: Selection, statistics: Sequence[Statistic]) -> list[Table]:
    """The table, in as few even parts as fit the width of a page."""
    table, count = table_of(selection, statistics), len(statistics)
    parts = -(-count // _COLUMNS_ON_A_PAGE)
    spans = [slice(count * part // parts, count * (part + 1) // parts) for part in range(parts)]
    return [
        Table(table.columns[span], [replace(line, entries=line.entries[span]) for line in table.lines])
        for span in spans
    ]
