"""Importing a Stock Synthesis Report.sso."""

import re

import numpy as np
import pytest

from blackcod.errors import InputError
from blackcod.files.assessments.findings import Findings
from blackcod.files.assessments.sso import Sso
from blackcod.files.assessments.sso_fleets import SsoFleets
from blackcod.files.assessments.sso_indices import indices_of, length_selectivity_at_age
from blackcod.files.assessments.sso_stock import SsoStock
from blackcod.files.studies import load_study
from blackcod.population.biology import biology_of
from blackcod.population.fleet import fleet_in
from blackcod.population.operating_model import OperatingModel
from tests.assessments import SABLEFISH_SSO, SIMPLE_SSO, assert_runs, content_of, damaged, import_contents, imported

# As the reports print them. Spawning biomass is unfished, in the last year, and in the first forecast year.
REPORTED = {
    SABLEFISH_SSO: {"start": 2015, "r0": 17197.8, "spawning": (150622, 53125.2, 52000.9), "msy": (7837.2, 44089.8)},
    SIMPLE_SSO: {"start": 2023, "r0": 7535.61, "spawning": (54773.8, 9552.99, 9827.27), "msy": (4962.01, 13787.7)},
}


@pytest.fixture(scope="module")
def simple(shared):
    return content_of(shared, SIMPLE_SSO).decode().replace("\r", "")


def edited(text, pattern, replacement):
    changed, count = re.subn(pattern, replacement, text, flags=re.MULTILINE)
    assert count
    return changed.encode()


@pytest.mark.parametrize("file", REPORTED)
def test_the_study_is_the_reports(shared, tmp_path, file):
    made, expected = imported(shared, file), REPORTED[file]
    made.write(tmp_path)
    study = load_study(tmp_path)
    assert (study, made.warnings) == (made.study, [])
    scenario, (unfished, last, first) = study.scenarios[0], expected["spawning"]
    biology, baseline = biology_of(study.stock, scenario), OperatingModel(study, scenario).baseline
    per_recruit = biology.unfished_per_recruit @ biology.spawning_weight
    assert expected["r0"] / 2 * per_recruit == pytest.approx(unfished, rel=0.001)
    starting = study.stock.at_age(scenario.start.numbers).ravel() @ biology.spawning_weight
    assert starting == pytest.approx(first, rel=0.001)
    assert scenario.start.year == study.projected_years.start == expected["start"]
    assert baseline.history["spawning_biomass"][-1] == last
    points = baseline.reference_points
    assert (points.msy, points.b_msy) == pytest.approx(expected["msy"], rel=0.1)
    results = assert_runs(study)
    simulated = results.cell("base", "No fishing").values("spawning_biomass", expected["start"], expected["start"])
    np.testing.assert_allclose(simulated, first, rtol=0.001)


def test_deaths_landings_and_releases_at_age_are_the_reports(shared):
    study = imported(shared, SABLEFISH_SSO).study
    fleets = SsoFleets(SsoStock(Sso(content_of(shared, SABLEFISH_SSO), "")))
    fleet = fleet_in(2015, study.stock, study.gears)
    assert [gear.release_mortality for gear in study.gears[:3]] == pytest.approx([0.2, 0.2, 0.5], abs=0.08)
    for gear in range(3):
        for own, factor in ((fleet.killed, "dead_nums"), (fleet.landed, "sel*ret*wt"), (fleet.selected, "sel*wt")):
            np.testing.assert_allclose(own[gear], fleets.at_age(factor, gear + 1, 2015).ravel(), rtol=1e-5)
    assert study.landings()[-1, :3].tolist() == [1868, 1032, 1256]
    assert study.history.releases.columns["TWL"][-1] == pytest.approx(1608.59 - 1256)


def test_the_indices(shared):
    made = imported(shared, SABLEFISH_SSO)
    simulated = {each.name: each.simulate_from for each in made.study.indices}
    assert simulated == {"AKSHLF": None, "AKSLP": None, "NWSLP": None, "NWCBO": 2015}
    assert any("ENV is left out" in each for each in made.assumptions)
    settings = made.study.scenarios[0].indices["NWCBO"]
    assert (settings.catchability, settings.sd) == pytest.approx((0.85369, 0.140647), rel=0.001)


def test_selectivity_by_length_is_turned_to_age_as_stock_synthesis_does(simple):
    fleets = SsoFleets(SsoStock(Sso(simple.encode(), "")))
    np.testing.assert_allclose(length_selectivity_at_age(fleets, 2, 2022), fleets.at_age("Asel2", 2, 2022), atol=1e-4)


def test_a_model_of_one_sex(simple):
    males = r"^(1 1 2 1 1 1 2 \d{4} 1 .*|1 2 1 2 1 1 \d+ .*)\n"
    study = import_contents(edited(simple, males, "")).study
    points = OperatingModel(study, study.scenarios[0]).baseline.reference_points
    assert (study.stock.sexes, points.msy) == (1, pytest.approx(4962.01 / 2, rel=0.001))


def test_the_recruitment_curve_outlasts_a_change_in_life_history(simple):
    made = import_contents(edited(simple, r"^(1 1 1 1 1 1 \d+ \d+ \d+ \d+\.5) 0\.1 ", r"\1 0.12 "))
    assert "Life history in the last year is not that of the unfished stock" in made.warnings[1]
    biology = biology_of(made.study.stock, made.study.scenarios[0])
    h, spawners = biology.steepness, 9827.27
    recruits = 2 * 4 * h * biology.r0 * spawners / (biology.b0 * (1 - h) + (5 * h - 1) * spawners)
    assert recruits == pytest.approx(5860.41, rel=1e-4)


def test_a_fisherys_catch_rate_is_an_index(simple):
    rows = "".join(
        f"1 FISHERY 1 {year} 1 2 7 {year}.5 17760 2 1.8 1e-4 1e-4 0.2 0.2 0 0 0 _ 1\n" for year in (2021, 2022)
    )
    text = edited(simple, r"^(?=2 SURVEY1 1  2013 1 2 7)", rows).decode()
    study = import_contents(edited(text, r"^2(  1 0 1 0 0 1\.61084.*\n)", r"1\g<1>2\g<1>")).study
    assert (study.indices[0].gear, study.indices[0].simulate_from) == ("FISHERY_index", 2023)
    assert study.scenarios[0].indices["FISHERY"].catchability == pytest.approx(1.8 * 0.226617 / 4024.62, rel=0.01)


def test_spawning_later_in_the_year_counts_the_natural_deaths_before_it(simple):
    text = edited(simple, r"(?<=^spawntiming as frac\. of year: )0", "0.25").decode()
    survival = np.exp(-0.1 * 0.25)
    series = r"^(1 \d{4} (?:VIRG|INIT|TIME|FORE) 1 \S+ \S+ )(\S+)"
    made = import_contents(edited(text, series, lambda found: f"{found[1]}{survival * float(found[2]):.6g}"))
    assert made.warnings == ["Spawning is later than the start of the year. Only natural deaths are counted before it."]
    scenario = made.study.scenarios[0]
    assert (scenario.b0, scenario.steepness) == pytest.approx((54773.8 * survival, 0.8), rel=1e-5)
    assert 2 * biology_of(made.study.stock, scenario).r0 == pytest.approx(7535.61, rel=1e-4)


def _warnings_of_the_stock(content):
    findings = Findings()
    SsoStock(Sso(content, "")).stock("", findings)
    return findings.warnings


@pytest.mark.parametrize(("eggs", "stated"), [(40, 1), (0.6, 0.6)])
def test_spawning_output_in_eggs_draws_a_warning(simple, eggs, stated):
    text = edited(simple, r"^(11 Eggs/kg_inter\S+) 1", rf"\1 {stated}").decode()
    header = re.search(r"^Seas Morph .*Mat\*Fecund.*", simple, re.MULTILINE)[0].split()
    females = rf"^(1 1 1 1 1 1 (?:\S+ +){{{header.index('Mat*Fecund') - 6}}})(\S+)"
    (warning,) = _warnings_of_the_stock(edited(text, females, lambda found: f"{found[1]}{eggs * float(found[2])}"))
    assert "spawning output is not in tonnes" in warning


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("SR_autocorr 0.4", "autocorrelation (SR_autocorr 0.4) is left out"),
        ("SR_envlink 1", "link to the environment (SR_envlink 1) is left out"),
        ("SR_regime -0.3", "regime (SR_regime -0.3) is left out"),
        ("SR_LN(R0)_ENV_add 0.2", "change with time or the environment in the report (SR_LN(R0)_ENV_add)"),
        ("SR_BH_steep_BLK1repl_2015 0.7", "(SR_BH_steep_BLK1repl_2015)"),
    ],
)
def test_recruitment_that_is_left_out_draws_a_warning(simple, row, words):
    (warning,) = _warnings_of_the_stock(edited(simple, r"^26 SR_regime 0", f"26 {row}"))
    assert words in warning


def test_an_index_with_normal_errors_has_their_cv(simple):
    text = edited(simple, r"^(2  1 0 1 0 0 1\.61084 1) 0", r"\1 -1").decode()
    row = r"^(2 SURVEY1 1  \d{4}(?: \S+){6} (\S+) \S+ \S+) 0\.3"
    fleets = SsoFleets(SsoStock(Sso(edited(text, row, lambda found: f"{found[1]} {0.4 * float(found[2])}"), "")))
    assert indices_of(fleets, Findings())[0].settings["sd"] == pytest.approx(0.4)


def test_without_an_index_the_procedures_know_the_stock(simple):
    made = import_contents(edited(simple, r"^INDEX_2 ", "Left_out "))
    assert {each.assessment.method for each in made.study.procedures} == {"perfect-information", "constant-catch"}
    assert "know the true biomass" in made.warnings[0]


@pytest.mark.parametrize(
    ("pattern", "replacement", "message"),
    [
        (r"^N_areas: 1", "N_areas: 3", "has 3 areas, which blackcod cannot represent"),
        (r"^1( 2022 TIME .*\n)", r"1\g<1>2\g<1>", "has 2 areas"),
        (r"^N_seasons: 1", "N_seasons: 4", "has 4 seasons"),
        (r"^N_bio_patterns: 1", "N_bio_patterns: 2", "has 2 growth patterns"),
        (r"^N_platoons: 1", "N_platoons: 5", "has 5 platoons"),
        (r"^3 # SR_Function", "2 # SR_Function", "has a Ricker stock-recruitment curve"),
        (r"CohortGrowDev", "Herm_Infl_age", "has hermaphroditism"),
        (r"^(1 1 2 1 1 1 2 2009 1 2009 B VIRG +)\S+", r"\g<1>2511.87", "has a sex ratio of 60% females"),
        (r"^1 20\d\d FORE .*\n", "", "has no forecast year"),
        (r"^#V3\.30", "#V3.11", "is from Stock Synthesis 3.11"),
        (r"^AGE_SELEX ", "Left_out ", "has no AGE_SELEX section"),
        (r"^(1 2015 TIME 1 \S+ \S+) \S+", r"\1 -nan", 'TIME_SERIES, line 694, column SpawnBio: "-nan" is not'),
        (r"(?s)(^1 1 2 1 1 1 2 2023 1 2023 B FORE.{40}).*", r"\1", "NUMBERS_AT_AGE: .* cut short"),
        (r"(?s)^NUMBERS_AT_AGE.*", "", "has no NUMBERS_AT_AGE section. Give the whole Report.sso"),
    ],
)
def test_reports_that_are_refused(simple, pattern, replacement, message):
    with pytest.raises(InputError, match=f"^file1: .*{message}"):
        import_contents(edited(simple, pattern, replacement))


def test_version_3_24_is_refused_by_its_own_words(shared):
    text = content_of(shared, SABLEFISH_SSO).decode()
    with pytest.raises(InputError, match="has 2 areas"):
        import_contents(edited(text, r"^fleet_area:  1 1", "fleet_area:  1 2"))


def test_a_damaged_report_gives_a_study_or_a_refusal(simple):
    used = r"Asel2 \d 2022|(sel|dead)\S+ 1 2023|1 20\d\d [A-Z]{4}|2 SURVEY1|2[345] SR_|1 [12] 1 [12] 1 1 |.* 202[23] B"
    lines = [at for at, line in enumerate(simple.splitlines()) if re.match(used, line)]
    refused = 0
    for content in damaged(simple.encode(), 25, lines):
        try:
            import_contents(content)
        except InputError:
            refused += 1
    assert 0 < refused < 25
