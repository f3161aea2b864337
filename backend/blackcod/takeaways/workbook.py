"""The Excel workbook of all a run's tables."""

from blackcod.figures.preferences import preferences_of
from blackcod.figures.selection import Selection
from blackcod.language.summary import summarise
from blackcod.performance.weights import written_weights
from blackcod.store.database import Database
from blackcod.takeaways.meeting_sheets import comments_sheet, decisions_sheet, group_weights_sheet, preferences_sheet
from blackcod.takeaways.outlooks import outlooks_of
from blackcod.takeaways.provenance import Provenance
from blackcod.takeaways.result_sheets import envelopes_sheet, ranking_sheet, statistics_sheet
from blackcod.takeaways.sheets import Content, Sheet, xlsx
from blackcod.takeaways.study_sheets import objectives_sheet, procedures_sheet, scenarios_sheet


def workbook(selection: Selection, provenance: Provenance, database: Database) -> bytes:
    outlooks, preferences = outlooks_of(selection), preferences_of(selection, database)
    sheets = [
        _about_sheet(selection, provenance),
        ranking_sheet(outlooks),
        statistics_sheet(outlooks),
        objectives_sheet(selection),
        procedures_sheet(selection),
        scenarios_sheet(selection),
        envelopes_sheet(selection),
        preferences_sheet(preferences),
        group_weights_sheet(preferences),
        decisions_sheet(selection, database),
        comments_sheet(selection, database),
    ]
    return xlsx([sheet for sheet in sheets if sheet.rows], selection.language.own(selection.study.title))


def _about_sheet(selection: Selection, provenance: Provenance) -> Sheet:
    """Its keys are the same in every language, for programs to find."""
    language, study = selection.language, selection.study
    _ = language.gettext
    unfinished = _("This run did not finish.") + " " + _("Procedures that lack results are left out.")
    errors = _("They measure simulation error only. A verdict or a rank within two of them is too close to call.")
    rows: list[list[Content]] = [
        [_("Title"), language.own(study.title), "title"],
        [_("Notice"), provenance.notice, "notice"],
        [_("Warning"), "" if provenance.finished else unfinished, "warning"],
        [_("Summary"), " ".join(summarise(selection.standings, language)), "summary"],
        [_("Scenarios of the summary and preferences"), selection.title, "scenarios"],
        [_("Scenario weights"), written_weights(provenance.weights), "weights"],
        [_("Standard errors"), errors, "errors"],
        [_("Source"), language.own(study.source or ""), "source"],
        [_("Study"), provenance.study, "study"],
        [_("Run"), provenance.run, "run"],
        [_("View"), f"/runs/{provenance.run}{provenance.view}", "view"],
        [_("Seed"), provenance.seed, "seed"],
        [_("Replicates"), provenance.replicates, "replicates"],
        [_("Version of blackcod"), provenance.version, "version"],
        [_("Version of the engine"), provenance.engine_version, "engine_version"],
        [_("Version of this file’s format"), provenance.format, "format"],
    ]
    return Sheet(_("About"), [_("Item"), _("Value"), _("Key")], [row for row in rows if row[1] not in ("", None)])
