"""`blackcod cross-test`."""

import csv

GOAL = ("--setting", "floor", "--statistic", "safe", "--range", 0, 2000)


def test_the_table_and_the_csv_agree(blackcod, study):
    asked = ("cross-test", study, *GOAL, "--procedure", "cautious", "--set", "low", "--set", "high")
    rows = [row for row in csv.DictReader(blackcod(*asked, "--format", "csv").out.splitlines()) if row["role"] == "aim"]
    assert [(row["tuned_on"], row["run_on"], row["met"].lower()) for row in rows] == [
        ("low", "low", "true"),
        ("low", "high", "true"),
        ("high", "low", "false"),
        ("high", "high", "true"),
    ]
    words = " ".join(blackcod(*asked).out.split())
    assert f"cautious high {float(rows[2]['value']):,.0f} t low" in words
    assert "Tuned on “high” and run on “low”, the aim is met by 0 of 1 procedure." in words


def test_a_study_with_one_set_must_name_two(blackcod, study):
    outcome = blackcod("cross-test", study, *GOAL)
    assert outcome.status == 2
    assert "'robustness' is not one of the study's sets and scenarios; choose from reference, low, high" in outcome.err
