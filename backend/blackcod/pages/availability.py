"""Which of a run's pages its study can fill. Imported results have no model, and may lack a quantity."""

from collections.abc import Mapping

from blackcod.language.catalog import N_
from blackcod.pages.tabs import Tab
from blackcod.study.kinds import AnyStudy

_OF_RESULTS_ALONE = (
    "summary", "projections", "spread", "kobe", "tradeoffs", "compare", "radar", "preferences", "objectives",
    "decision", "agenda", "comments", "takeaways", "precision",
)  # fmt: skip


def why_unavailable(tab: Tab, study: AnyStudy) -> str | None:
    if study.imported and tab.name not in _OF_RESULTS_ALONE:
        return N_(
            "These results were imported from another MSE. This page needs the operating model and the procedures’ "
            "rules, which stay in the program that made them."
        )
    if tab.name in ("projections", "kobe") and not study.quantities:
        return N_("This page needs yearly results, and only finished statistics were imported.")
    if tab.name in ("spread", "compare", "precision") and study.replicates == 1:
        return N_("This page needs each replicate’s results, and only their summaries were imported.")
    if tab.name == "kobe" and not study.kobe_axes:
        return N_("This page needs the stock against B_MSY and fishing against F_MSY. The imported results lack one.")
    return None


def available_sections(sections: Mapping[str, tuple[Tab, ...]], study: AnyStudy) -> dict[str, tuple[Tab, ...]]:
    return {
        title: kept
        for title, tabs in sections.items()
        if (kept := tuple(tab for tab in tabs if not why_unavailable(tab, study)))
    }
