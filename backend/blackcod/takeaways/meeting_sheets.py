"""The workbook's sheets of what people have said: preferences, decisions and comments."""

from blackcod.figures.preferences import Preferences
from blackcod.figures.selection import Selection
from blackcod.language.preferences import SCORE_DIGITS
from blackcod.performance.weights import written_weights
from blackcod.store.comments import comments_of
from blackcod.store.database import Database
from blackcod.store.decisions import decisions_of
from blackcod.takeaways.result_sheets import pattern, unit_pattern, yes_or_no
from blackcod.takeaways.sheets import Content, Sheet, Shown

_SCORE = pattern("ratio", SCORE_DIGITS)


def preferences_sheet(record: Preferences) -> Sheet:
    """Each group's ranking. Only procedures that meet the minimum standards have a regret."""
    language = record.language
    _ = language.gettext
    regrets = {each.standing.procedure.label: each for each in record.regrets}
    rows: list[list[Content]] = []
    for position, group in enumerate(record.ranked_groups):
        for each in group.ranking:
            label = each.standing.procedure.label
            regret = regrets.get(label)
            rows.append(
                [
                    group.name,
                    label,
                    each.rank,
                    Shown(each.score.value, _SCORE),
                    Shown(each.score.std_error, _SCORE + "0"),
                    yes_or_no(each.standing.meets_standards, language),
                    yes_or_no(each.too_close_to_next, language),
                    Shown(regret.by_group[position], _SCORE) if regret else None,
                    Shown(regret.worst.value, _SCORE) if regret else None,
                ]
            )
    header = [_("Group"), _("Procedure"), _("Rank"), _("Score"), _("Standard error")]
    header += [_("Meets the minimum standards"), _("Too close to call against the next procedure")]
    return Sheet(_("Preferences"), [*header, _("Regret"), _("Worst regret")], rows, frozen=2)


def group_weights_sheet(record: Preferences) -> Sheet:
    _ = record.language.gettext
    rows: list[list[Content]] = [
        [
            group.name,
            each.objective.id,
            each.name,
            Shown(group.shares.get(each.objective.id, 0), pattern("share", 1)),
            *(Shown(end, unit_pattern(each.objective)) for end in (each.span.worst, each.span.best)),
        ]
        for group in record.groups
        for each in record.ranges
    ]
    header = [_("Group"), _("Objective"), _("Name"), _("Weight"), _("Scores 0 at"), _("Scores 1 at")]
    return Sheet(_("Groups’ weights"), header, rows)


def decisions_sheet(selection: Selection, database: Database) -> Sheet:
    """The study's records, the one in force first. Each names its own run, which need not be this one."""
    language = selection.language
    _ = language.gettext
    rows: list[list[Content]] = [
        [
            each.number,
            yes_or_no(each.superseded_by is None, language),
            each.procedure,
            each.reasons,
            each.dissent,
            "\n".join(each.in_words(language).warnings),
            each.author,
            each.created_at,
            each.view.run,
            each.evidence.scenarios.scenario,
            written_weights(each.evidence.scenarios.weights),
            each.evidence.seed,
            each.evidence.replicates,
            each.evidence.version,
        ]
        for each in decisions_of(database, selection.study.name)
    ]
    header = [_("Record"), _("In force"), _("Procedure"), _("Reasons"), _("Dissent"), _("Warnings")]
    header += [_("Recorded by"), _("Date"), _("Run"), _("Scenario"), _("Scenario weights")]
    return Sheet(_("Decisions"), [*header, _("Seed"), _("Replicates"), _("Version")], rows)


def comments_sheet(selection: Selection, database: Database) -> Sheet:
    """The study's comments, but for those on procedures that the reader has left out."""
    _, scope = selection.language.gettext, selection.scope
    rows: list[list[Content]] = [
        [each.created_at, each.author, each.procedure, each.view.link(scope.lang) if each.view else None, each.text]
        for each in comments_of(database, selection.study.name)
        if each.procedure is None or not scope.procedure or each.procedure in scope.procedure
    ]
    return Sheet(_("Comments"), [_("Date"), _("Author"), _("Procedure"), _("View"), _("Comment")], rows)
