"""`blackcod tune`."""

import csv
import json

import pytest

FLOOR = ("--procedure", "cautious", "--setting", "floor", "--statistic", "safe")


@pytest.mark.parametrize("name", ["tuned.yaml", "tuned.json"])
def test_the_tuned_procedure_gives_the_same_figures_when_it_is_run(blackcod, study, tmp_path, name):
    tuned = blackcod(
        "tune", study, *FLOOR, "--range", 0, 2000, "--seed", 7, "--format", "json", "--out", tmp_path / name
    )
    answer = json.loads(tuned.out)
    assert (tuned.status, answer["outcome"]) == (0, "highest")
    for seed, found in ((7, answer["result"]), (8, answer["confirmation"])):
        rows = json.loads(
            blackcod("run", study, "--add-procedure", tmp_path / name, "--seed", seed, "--format", "json").out
        )
        values = {(row["scenario"], row["procedure"], row["statistic"]): row["value"] for row in rows}
        assert values["weighted", answer["procedure"]["label"], "safe"] == found["estimate"]


def test_the_table_and_the_csv_agree(blackcod, study):
    *tried, fresh = csv.DictReader(
        blackcod("tune", study, *FLOOR, "--range", 0, 2000, "--format", "csv").out.splitlines()
    )
    highest = max(float(row["value"]) for row in tried if float(row["estimate"]) >= 0.9)
    assert (float(fresh["value"]), fresh["draws"]) == (highest, "fresh")
    words = " ".join(blackcod("tune", study, *FLOOR, "--range", 0, 2000).out.split())
    assert f"the catch floor can be as high as {highest:,.0f} t" in words
    assert f"On fresh random draws it is {100 * float(fresh['estimate']):.1f}%" in words


def test_a_target_out_of_reach_shows_the_nearest(blackcod, study, tmp_path):
    outcome = blackcod("tune", study, *FLOOR, "--range", 1500, 2000, "--out", tmp_path / "near.yaml")
    words = "no value of the catch floor tried from 1,500 t to 2,000 t meets the target. The nearest is 1,500 t."
    assert words in " ".join(outcome.out.split())
    assert "does not meet the target" in outcome.err


def test_the_harvest_rate_for_an_even_chance_of_the_target_in_the_last_year(blackcod):
    question = ("--procedure", "Fl0.00_HR5.5", "--setting", "max_harvest_rate", "--statistic", "p_above_bmsy")
    answer = json.loads(blackcod("tune", *question, "--years", 2052, 2052, "--replicates", 50, "--format", "json").out)
    assert (answer["outcome"], answer["years"], answer["target"]) == ("highest", [2052, 2052], 0.5)
    assert 0.5 <= answer["result"]["estimate"] < 0.53


@pytest.mark.parametrize(
    ("more", "words"),
    [
        (("--setting", "colour"), "setting: 'colour' is not allowed"),
        (("--procedure", "absent"), "procedure:"),
        (("--target", "nan"), "target: is not a finite number"),
        (("--range", 9, 1), "range: 9 to 1 is no range"),
        (("--years", 2030, 2025), "years: 2030 is after 2025"),
        (("--replicates", 1), "replicates: 1 is beyond the limits"),
        (("--seed", -1), "seed: -1 is beyond the limits"),
    ],
)
def test_a_wrong_option_is_named(blackcod, study, more, words):
    outcome = blackcod("tune", study, *FLOOR, *more)
    assert (outcome.status, outcome.out) == (2, "")
    assert words in outcome.err


def test_the_answer_is_printed_though_its_file_cannot_be_written(blackcod, study, tmp_path):
    outcome = blackcod("tune", study, *FLOOR, "--out", tmp_path / "absent" / "tuned.yaml")
    assert outcome.status == 2
    assert "fresh draws" in outcome.out
    assert "cannot be written" in outcome.err
