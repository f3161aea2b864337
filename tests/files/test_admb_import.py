"""Importing an ADMB report and its posterior draws."""

import re

import numpy as np
import pytest

from blackcod.errors import InputError
from blackcod.files.admb import Report, parse_draws
from blackcod.files.archives import SourceFile
from blackcod.files.assessments.draw_table import read_draws
from blackcod.files.studies import load_study
from blackcod.population.replay import Past
from tests.assessments import (
    DRAWS_2016,
    DRAWS_2018,
    GEARS,
    REPORT_2016,
    REPORT_2018,
    assert_runs,
    content_of,
    damaged,
    import_contents,
    imported,
)


@pytest.fixture(scope="module")
def text(shared):
    return content_of(shared, REPORT_2016).decode()


@pytest.fixture(scope="module")
def few_draws(shared):
    return [line.split() for line in content_of(shared, DRAWS_2016).decode().splitlines()[:61]]


def with_block(text, name, change):
    """The report, with `change` applied to a block's rows of numbers."""

    def changed(found):
        values = change(np.loadtxt(found[2].splitlines(), ndmin=2))
        return found[1] + "".join(" ".join(map(str, row)) + "\n" for row in values.tolist())

    return re.sub(rf"(^# {name}\s*\n)([^#]+)", changed, text, flags=re.MULTILINE)


def table(rows, separator=" "):
    return "".join(separator.join(row) + "\n" for row in rows).encode()


def test_blocks_may_lack_their_mark_and_be_given_twice():
    report = Report(b"## note\r\n# a\r\n1e-005\r\nb\r\n 1 2 ## note\r\n3 4\r\n# a \r\n0.00001\r\n# c\r\n1 nan\r\n", "r")
    assert (report.number("a"), report["b"].tolist(), "note" in report) == (1e-5, [[1, 2], [3, 4]], False)
    with pytest.raises(InputError, match='r: line 10, block c: "nan" is not a usable number'):
        report.vector("c")
    with pytest.raises(InputError, match="is given again in line 3, with other values"):
        Report(b"# a\n1\n# a\n2\n", "r").number("a")


def test_a_report_alone_gives_one_scenario_and_its_data(shared, text):
    made, report = imported(shared, REPORT_2016), Report(text.encode(), "")
    study = made.study
    assert (len(study.scenarios), made.warnings, study.first_drawn_year) == (1, [], 2017)
    assert [(each.gear, each.simulate_from) for each in study.indices] == [
        ("fishery_1", None), ("survey_4", None), ("survey_5", 2016),
    ]  # fmt: skip
    years = study.history.years
    np.testing.assert_array_equal(np.nan_to_num(study.observations(study.indices[2]), nan=-1), report["idxSeries"][2])
    releases = np.nan_to_num(study.history.releases.column("fishery_3", years), nan=-1)
    np.testing.assert_array_equal(releases, report["releaseMatrix"][:, 4])
    (males,) = (each for each in study.history.ages if (each.gear, each.sex) == ("survey_4", "male"))
    assert list(males.headers) == list(range(3, 36))
    np.testing.assert_array_equal(males.by_age(years), report["ageObsProp_m2"].clip(0))
    settings = study.conditioning
    assert (settings.steepness.prior.alpha, settings.natural_mortality.prior.mean) == (40, 0.1)
    assert_runs(study)


def test_one_draw_to_a_scenario_and_the_warning(shared, tmp_path):
    made = imported(shared, REPORT_2016, DRAWS_2016, draws_per_scenario=1)
    draws, row = parse_draws(content_of(shared, DRAWS_2016), ""), made.posterior.choice.centres[2].draws[0]
    scenario = made.study.scenario("loProd")
    own = (
        scenario.steepness,
        scenario.b0 / 1000,
        scenario.natural_mortality.male,
        scenario.recruitment_deviations[1974],
    )
    assert own == pytest.approx([draws[name][row] for name in ("h", "SSB0", "M_m", "recDev10")])
    assert (scenario.draws, made.study.first_drawn_year) == ((), 2014)
    (warning,) = made.warnings
    assert "In 5 of the 5 chosen draws" in warning
    assert "-29% to -22%" in warning
    assert re.search(r"As replayed here, that biomass is 2\d% lower", scenario.description)
    assert any(re.search("lack the selectivity of .* from the report", each) for each in made.assumptions)
    made.write(tmp_path)
    assert load_study(tmp_path) == made.study
    heading = " ".join((tmp_path / "study.yaml").read_text().replace("#", "").split())
    assert all(each in heading for each in (*made.assumptions, warning))


def test_the_2018_report_has_its_own_ageing_error_and_a_table_of_selectivity(shared):
    made = imported(shared, REPORT_2018, DRAWS_2018, gear_names=GEARS)
    study, report = made.study, Report(content_of(shared, REPORT_2018), "")
    np.testing.assert_allclose(study.conditioning.ageing_error.readings(range(2, 36)), report["Q"], atol=2e-6)
    assert (study.gears[2].selectivity.curve, study.gears[3].selectivity.female[1]) == ("gamma", 0)
    assert [(each.last_year, each.simulate_from) for each in study.indices[1:]] == [(2009, None), (None, 2019)]
    assert re.search(r"In \d\d of the 4\d\d chosen draws.*median of \+1%", made.warnings[0])


def test_selectivity_that_changes_and_a_growth_that_is_no_curve(text):
    changed = with_block(text, "sel_gta_f1", lambda rows: np.vstack([rows[:40], np.ones((12, 35))]))
    made = import_contents(with_block(changed, "wtAge_m", lambda row: row + 0.01 * (row > 4)).encode())
    assert made.study.gears[0].selectivity_in(2005).female == (1,) * 35
    assert list(made.study.gears[0].selectivity_from) == [2005]
    assert (len(made.study.stock.weight.male), made.study.stock.weight.female.b) == (35, 3.06)
    assert "replay its spawning biomass only to within" in made.warnings[0]


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("pRet_f", lambda rows: np.vstack([0 * rows[:5] + 1, rows[5:]]), "size limit that changes in 1970"),
        ("recDevs", lambda row: row[:, 1:], "block recDevs: has 51 values where 52"),
        ("idxIndex", lambda row: row + 1, "block idxIndex: has 6, where 1 to 5"),
        ("landCatchMatrix", lambda rows: rows[::-1], "does not count up by one"),
        ("h", lambda h: h - 0.5, r"file1: scenarios\[0\].steepness"),
    ],
)
def test_reports_that_are_refused(text, name, change, message):
    with pytest.raises(InputError, match=message):
        import_contents(with_block(text, name, change).encode())


def test_draws_as_a_spreadsheet_saves_them(text, few_draws):
    saved = [["Draws of 2016"], [name.upper() for name in few_draws[0]]]
    saved += [[cell.replace(".", ",") for cell in row] for row in few_draws[1:]]
    plain, other = (import_contents(text.encode(), each).study for each in (table(few_draws), table(saved, ";")))
    assert other == plain


def test_what_the_draws_lack_comes_from_the_report(text, few_draws):
    kept = [at for at, name in enumerate(few_draws[0]) if name not in ("M_m", "recDev20")]
    made = import_contents(text.encode(), table([[row[at] for at in kept] for row in few_draws]))
    assert any("other than the females'; recruitment in 1984; the sel" in each for each in made.assumptions)
    fitted = import_contents(text.encode()).study.scenarios[0]
    draws = made.study.scenarios[0].by_draw()
    assert {(each.natural_mortality.male, each.recruitment_deviations[1984]) for each in draws} == {
        (fitted.natural_mortality.male, fitted.recruitment_deviations[1984])
    }
    assert len({each.natural_mortality.female for each in draws}) == len(draws) > 1


def test_the_names_of_admb_and_of_blackcod_may_be_mixed():
    added = {"gears.trap.selectivity.mean": 60, "spawning_biomass": 9000}
    for b0 in ({"SSB0": 50}, {"b0": 50_000}):
        given = {"h": 0.6, "M_f": 0.09} | b0 | added
        found = read_draws(SourceFile("", table([given, map(str, given.values())], ",")), range(1965, 2017)).columns
        expected = {"steepness": 0.6, "natural_mortality.female": 0.09, "b0": 50_000} | added
        assert {name: values[0] for name, values in found.items()} == expected


def test_a_b0_in_the_wrong_unit_draws_a_warning(text, few_draws):
    rows = [["SSB0", "h"], *([str(1000 * float(row[0])), row[1]] for row in few_draws[1:])]
    warnings = import_contents(text.encode(), table(rows), draws_per_scenario=1).warnings
    assert "58,568 t in the report, which looks wrong by 1,000" in warnings[0]


def test_draws_that_replay_draw_no_warning(shared, text):
    study, scales = imported(shared, REPORT_2016).study, np.random.default_rng(1).normal(1, 0.02, (40, 2))
    rows = [["h", "SSB0", "spawnB52"]]
    for h, b0 in scales * (0.55, 58.5):
        scenario = study.scenarios[0].model_copy(update={"steepness": h, "b0": 1000 * b0})
        rows.append([str(h), str(b0), str(Past(study, scenario).replay().spawning_biomass[-1, 0] / 1000 * 1.09)])
    warnings = import_contents(text.encode(), table(rows), draws_per_scenario=1).warnings
    assert not [each for each in warnings if "replayed" in each]


@pytest.mark.parametrize("failed", ["#DIV/0!", "#N/A", "#####"])
def test_a_failed_draw_is_not_taken_for_a_comment(failed):
    draws = "# 2 chains\n### 2016 fit\nh\tSSB0\n0.6\t50\n{}\t51\n0.5\t52\n"
    assert parse_draws(draws.format(0.7).encode(), "")["h"].tolist() == [0.6, 0.7, 0.5]
    with pytest.raises(InputError, match="line 5, column h"):
        parse_draws(draws.format(failed).encode(), "")


def test_draws_that_are_refused(shared, text, few_draws):
    for content, message in (
        (table(few_draws)[:-200], "file2: line 61: has 1.. values where 12. are expected; is the file cut short"),
        (table(few_draws[:9]), "file2: 8 draws are too few"),
        (
            table([few_draws[0], *([row[0], f"1{row[1]}", *row[2:]] for row in few_draws[1:])]),
            r"file2: draw \d+, steep",
        ),
        (content_of(shared, DRAWS_2018).partition(b"\n53.2201")[0], "up to spawnB55, but the history has 52 years"),
    ):
        with pytest.raises(InputError, match=message):
            import_contents(text.encode(), content)
    with pytest.raises(InputError, match="give the ADMB report that they belong to"):
        import_contents(table(few_draws))


@pytest.mark.parametrize("share", [0.01, 0.3, 0.9, 0.995])
def test_a_report_that_is_cut_short(text, share):
    with pytest.raises(InputError, match=r"^file1: .*cut short"):
        import_contents(text[: int(share * len(text))].encode())


def test_damaged_files_give_a_study_or_a_refusal(text, few_draws):
    short = [at for at, line in enumerate(text.splitlines()) if len(line) < 60]
    cases = [(each, table(few_draws)) for each in damaged(text.encode(), 14, short)]
    cases += [(text.encode(), each) for each in damaged(table(few_draws), 6)]
    refused = 0
    for case in cases:
        try:
            import_contents(*case, draws_per_scenario=1)
        except InputError:
            refused += 1
    assert 0 < refused < len(cases)
