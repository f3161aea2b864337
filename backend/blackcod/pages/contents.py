"""The pages of a run, in sections. A manager needs the first; an analyst's are in the last."""

from blackcod.language.catalog import N_
from blackcod.pages import (
    charts,
    cross_test,
    designer,
    inquiries,
    meeting,
    objectives,
    precision,
    preferences,
    stress,
    summary,
)
from blackcod.pages.tabs import Tab

SECTIONS: dict[str, tuple[Tab, ...]] = {
    N_("Summary"): (Tab("summary", N_("Summary"), summary.supply),),
    N_("Futures"): (
        Tab("projections", N_("Projections")),
        Tab("spread", N_("Range of outcomes"), charts.supply_spread),
        Tab("kobe", N_("Stock and fishing (Kobe)")),
    ),
    N_("Trade-offs"): (
        Tab("tradeoffs", N_("Trade-off plot"), charts.supply_tradeoffs),
        Tab("compare", N_("Head to head"), precision.supply_comparison),
        Tab("radar", N_("Radar"), preferences.supply_radar),
    ),
    N_("Priorities"): (
        Tab("preferences", N_("Preferences"), preferences.supply),
        Tab("objectives", N_("Objectives"), objectives.supply, filters=False),
    ),
    N_("What if?"): (
        Tab("designer", N_("Design a procedure"), designer.supply),
        Tab("tuning", N_("Tune a setting"), inquiries.supply_tuning),
        Tab("search", N_("Search two settings"), inquiries.supply_search),
        Tab("cross-test", N_("Cross-test"), cross_test.supply, filters=False),
        Tab("stress", N_("Stress tests"), stress.supply, filters=False),
    ),
    N_("Meeting"): (
        Tab("decision", N_("Decision"), meeting.supply_decision),
        Tab("agenda", N_("Saved views"), meeting.supply_agenda, filters=False),
        Tab("comments", N_("Comments"), meeting.supply_comments, filters=False),
        Tab("takeaways", N_("Report and data")),
    ),
    N_("For analysts"): (
        Tab("scenarios", N_("Scenarios"), filters=False),
        Tab("inside", N_("Inside a procedure"), charts.supply_inside),
        Tab("precision", N_("Simulation error"), precision.supply_precision),
    ),
}
TABS = {tab.name: tab for tabs in SECTIONS.values() for tab in tabs}
