"""The roles, and the one table of which routes each may use."""

from typing import Literal, get_args

Role = Literal["viewer", "member", "analyst", "administrator"]
# Below the roles: anyone at all, and a guest, who holds a read-only link to the run in the address.
Level = Literal["anyone", "guest", "viewer", "member", "analyst", "administrator"]

ROLES: tuple[Role, ...] = get_args(Role)
_LEVELS: tuple[Level, ...] = get_args(Level)

# Each route by its name, under the lowest level that may use it.
_TABLE: dict[Level, str] = {
    "anyone": """
        health ready openapi
        login_page invitation_page shared_page sign_in accept_invitation open_link
    """,
    "guest": """
        first_run_page run_page get_run follow_run get_inputs get_run_scenarios
        get_performance get_ranking get_envelopes get_figure get_comparison get_close_calls get_tipping_points
        get_series get_workbook get_report
    """,
    "viewer": """
        front_page studies_page study_page first_slide slide_page reference_page
        list_studies get_study list_scenarios list_procedures list_statistics list_objectives list_runs
        list_profiles get_preferences list_views get_view list_comments list_decisions get_decision
        get_study_revision export_study get_template
        get_tuning get_tuning_figure get_search get_search_figure get_cross_test
        tools_page calculator_page reference_page
        account_page get_session sign_out change_password list_tokens add_token revoke_token
    """,
    "member": """
        add_comment delete_comment save_view rename_view move_view delete_view
        add_profile replace_profile remove_profile add_procedure
        try_procedure designer_results start_tuning cancel_tuning start_search cancel_search
        start_cross_test cancel_cross_test
        calculator_results assess_production assess_mark_recapture assess_abc assess_tag_returns
        assess_age_structured assess_equilibrium assess_tag_bias assess_unmixed_tags
        estimate_agreement estimate_ageing_error estimate_age_length_key estimate_growth estimate_length_weight
        estimate_maturity estimate_selectivity estimate_survey estimate_cpue estimate_movement estimate_tag_types
        advice_page advice_results give_advice
        start_run derive_run cancel_run resume_run
    """,
    "analyst": """
        add_objective replace_objective remove_objective add_scenario remove_scenario record_decision delete_run
        import_page import_results preview_study add_study replace_study remove_study
        preview_fragment apply_fragment
        condition_page conditioning_page start_conditioning list_conditionings get_conditioning cancel_conditioning
        get_conditioning_fit export_conditioning save_conditioned_study
        share_page list_links add_link revoke_link
    """,
    "administrator": """
        people_page list_users change_role remove_user list_invitations add_invitation revoke_invitation
        changes_page list_changes
    """,
}
ROUTE_LEVELS: dict[str, Level] = {name: level for level, names in _TABLE.items() for name in names.split()}

# The pages of a run that show nothing but the run. The others show what belongs to its study.
GUEST_TABS = frozenset(
    {"summary", "projections", "spread", "kobe", "tradeoffs", "compare", "radar", "takeaways", "scenarios", "inside"}
    | {"precision"}
)


def level_of(route: str) -> Level:
    """A route that the table forgets is closed to all but administrators."""
    return ROUTE_LEVELS.get(route, "administrator")


def reaches(held: Level, needed: Level) -> bool:
    return _LEVELS.index(held) >= _LEVELS.index(needed)
