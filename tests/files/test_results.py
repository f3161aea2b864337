"""Reading the results of another MSE."""

import random

import numpy as np
import pytest

from blackcod.errors import InputError
from blackcod.files.plain_records import parse_plain
from blackcod.files.records import Column, parse_records
from blackcod.jobs.in_memory import run_in_memory
from blackcod.performance.envelopes import envelope
from blackcod.performance.weights import default_weights
from tests.results import HEADER, MPS, VALUES, imported, rows, table

HISTORY = "om,year,tac\nlow,2028,4000\nlow,2029,4100\nhigh,2029,5000\n"


def results_of(*texts, **options):
    return run_in_memory(imported(*texts, **options).study)[0]


def weighted(results, statistic):
    found, weights = results.study.statistic(statistic), default_weights(results.study)
    return [results.estimate(found, label, weights).value for label in MPS]


def changed(row, column, value):
    body = rows()
    body[row][HEADER.index(column)] = value
    return table(body=body)


def without(unwanted):
    return table(body=[row for row in rows() if not unwanted(*row[:4])])


def test_the_default_objectives_are_those_worked_by_hand():
    results = results_of(table(), HISTORY)
    status, pressure, tac = np.moveaxis(VALUES, -1, 0)
    before = np.broadcast_to(np.reshape([4100, 5000], (2, 1, 1, 1)), (2, 3, 4, 1))
    aav = 100 * np.abs(np.diff(tac, prepend=before)).sum(axis=3, keepdims=True) / tac.sum(axis=3, keepdims=True)
    by_hand = {
        "p_green": (status >= 1) & (pressure <= 1),
        "p_above_b_msy": status > 1,
        "p_no_overfishing": pressure < 1,
        "aav_tac": aav,
        "mean_tac": tac,
    }
    assert [each.id for each in results.objectives] == list(by_hand)
    for name, values in by_hand.items():
        assert weighted(results, name) == pytest.approx(values.mean(axis=(0, 2, 3)), rel=1e-6), name


def _long(header, names):
    return table(
        header, [[*row[:4], name, value] for row in rows() for name, value in zip(names, row[4:], strict=True)]
    )


def _shuffled_years():
    return table(body=sorted(rows(), key=lambda row: -row[3]))


@pytest.mark.parametrize(
    ("texts", "options"),
    [
        ([_long(("OM", "MP", "Sim", "Year", "Variable", "Value"), ("SB_SBMSY", "F_FMSY", "TAC"))], {}),
        ([_long(("om", "mp", "iter", "year", "qname", "data"), ("SB/SB[MSY]", "F / F_MSY", "tac"))], {}),
        ([_shuffled_years()], {}),
        ([table(body=[[None, None, "-", None, "-", "-", "-"], *rows()])], {}),
        ([table().replace(",", ";").replace(".", ",").encode("utf-16")], {}),
        (["Results of 2029\n\n" + table().replace("2030", "2030*").replace("\n", "\r\n")], {}),
        ([without(lambda om, *_: om == "high"), without(lambda om, *_: om == "low")], {}),
        ([table(body=[[om, mp, sim + 4 * (om == "high"), *rest] for om, mp, sim, *rest in rows()])], {}),
        ([table((*HEADER[:6], "TAC (kg)"), [[*row[:6], 1000 * row[6]] for row in rows()])], {}),
        ([table(body=[[*row[:6], row[6] / 1000] for row in rows()])], {"mass_unit": "kt"}),
        (
            [table(("Case", "Rule", "Draw", "When", "S", "f_fmsy", "catch"))],
            {
                "columns": {"case": "scenario", "Rule": "procedure", "Draw": "replicate", "When": "year"}
                | {"S": "stock_status", "catch": "tac"}
            },
        ),
    ],
)
def test_other_forms_of_a_table_give_the_same_values(texts, options):
    assert imported(*texts, **options).study.results == imported().study.results


_UNITS = {"ssb_ssbmsy": "", "f_fmsy": "f", "tac": "kg"}


@pytest.mark.parametrize(
    "text",
    [
        table(body=[[*[""] * 6, "kg"], *rows()]),
        table([*HEADER, "unit"], [[*row, "kg"] for row in rows()]),
        table(
            [*HEADER[:4], "qname", "units", "data", "unit"],
            [[*row[:4], *each, row[at], "unique"] for row in rows() for at, each in enumerate(_UNITS.items(), 4)],
        ),
    ],
    ids=["row", "column", "FLR"],
)
def test_units_in_a_row_or_a_column_are_applied(text):
    assert weighted(results_of(text), "mean_tac") == pytest.approx(VALUES[..., 2].mean(axis=(0, 2, 3)) / 1000)


def test_a_unit_in_a_title_draws_a_warning():
    (warning,) = imported("Catches in kg\n" + table()).warnings
    assert "its title speaks of kg, but tac declares no unit and was read in t" in warning


@pytest.mark.parametrize(
    ("header", "options", "name", "tonnes"),
    [
        ("tac (kg)", {}, "tac", 2),
        ("Mean catch (kg)", {"mass_unit": "lb"}, "Mean catch", 2),
        ("Catch (short term)", {"mass_unit": "kg"}, "Catch (short term)", 2),
        ("Catch", {}, "Catch", 2000),
    ],
)
def test_a_finished_statistic_is_converted_to_tonnes(header, options, name, tonnes):
    results = results_of(table(["mp", header], [[mp, 2000] for mp in MPS]), **options)
    (objective,) = results.objectives
    assert (objective.name, objective.unit, weighted(results, objective.id)) == (name, "tonnes", [tonnes] * 3)


def test_it_says_what_was_understood_and_what_was_not():
    found = imported(table((*HEADER, "effort", "catch"), [[*row, 1, None] for row in rows()]))
    assert found.study.quantities == ("stock_status", "tac", "fishing_mortality_ratio")
    assert "om as scenario, mp as procedure, sim as replicate" in found.notes[0]
    assert "f_fmsy as fishing_mortality_ratio" in found.notes[0]
    assert found.notes[1].endswith("effort, catch.")
    assert "The unit of tac is t." in found.assumptions[0]


def test_labels_weights_and_sets_come_from_their_own_tables():
    renamed = table().replace("low,", "low h,")
    oms = "om,M,area,weight\nlow h,0.1,all,3\nhigh,0.2,all,1\nother,0.3,all,1\n"
    found = imported(renamed, oms, "mp,label,description\nfast,Quick to rise,Follows the index\n")
    assert [(each.name, each.label, each.weight) for each in found.study.scenarios] == [
        ("low_h", "low h: M 0.1", 3),
        ("high", "high: M 0.2", 1),
    ]
    assert (found.study.procedure("fast").title, found.study.procedure("fast").note) == (
        "Quick to rise",
        "Follows the index",
    )
    assert found.notes[-1].endswith("left out: other.")
    assert imported(table(), "om,type\nhigh,Robustness\n").study.scenario("high").set == "robustness"


def _with_past(period):
    """Each procedure's rows repeat the past, which differs by replicate."""
    past = [[*row[:3], 2029, 1, 1, 100 * row[2]] for row in rows() if row[3] == 2030]
    if not period:
        return table(body=past + rows())
    return table(
        (*HEADER, "Period"), [[*row, "Historical" if row[3] < 2030 else "Projection"] for row in past + rows()]
    )


@pytest.mark.parametrize(("text", "options"), [(_with_past(True), {}), (_with_past(False), {"first_year": 2030})])
def test_history_among_the_projections_is_not_judged(text, options):
    results = results_of(text, **options)
    assert weighted(results, "mean_tac") == weighted(results_of(), "mean_tac")
    assert envelope(results, "slow", "tac", {"low": 1}, [0.1, 0.9]).quantiles[:, 0].tolist() == [100, 400]


def test_history_that_is_lacking_is_unknown_and_not_zero():
    cell = results_of(table(), HISTORY).cell("high", "slow")
    np.testing.assert_array_equal(cell.history("tac", 2027, 2029), [np.nan, np.nan, 5000])
    assert np.isnan(cell.history("stock_status", 2028, 2029)).all()


@pytest.mark.parametrize(
    ("texts", "warning"),
    [
        ([table(), HISTORY.replace("00\n", "00000\n")], "looks wrong by 1,000"),
        ([table(body=[[*row[:4], 100 * row[4], *row[5:]] for row in rows()])], "if it is a percentage"),
        (
            [table(body=rows() + [[*row[:3], 2026 + at, 1, 1, 9] for row in rows()[::3] for at in range(4)])],
            "the same results from 2026 to 2029",
        ),
        (["mp,Odd\na,1\nb,2\n"], "Odd is not a known statistic"),
    ],
)
def test_what_may_well_be_wrong_draws_a_warning(texts, warning):
    assert warning in " ".join(imported(*texts).warnings)
    assert imported(table(), HISTORY).warnings == []


@pytest.mark.parametrize(
    ("texts", "options", "message"),
    [
        ([table(body=[*rows(), rows()[4]])], {}, "1.csv: row 74: stock_status is given twice .* in row 6. Remove"),
        (
            [table(), changed(4, "tac", 1)],
            {},
            "2.csv: row 6: tac is given twice .* row 6 of 1.csv. Their values differ",
        ),
        (
            [without(lambda om, mp, sim, year: (om, mp, sim) == ("high", "fast", 3))],
            {},
            "Replicates are missing: the procedure fast in the scenario high lacks 3,",
        ),
        ([without(lambda om, mp, sim, year: (om, sim) == ("low", 4))], {}, "the scenario low has 3, and high has 4"),
        (
            [without(lambda om, mp, sim, year: (mp, year) == ("none", 2032))],
            {},
            "years are unequal: the procedure none in the scenario low lacks 2032",
        ),
        ([without(lambda om, mp, sim, year: year == 2031)], {}, "gap at 2031"),
        ([without(lambda om, mp, *_: (om, mp) == ("high", "none"))], {}, "no rows for the procedure none in the scen"),
        ([table(body=rows()[:-1])], {}, "No row gives stock_status for the procedure none .*replicate 4, year 2032"),
        ([without(lambda om, mp, sim, year: sim > 1)], {}, "need 2 replicates or more"),
        ([changed(7, "tac", "NA")], {}, "row 9, column tac: The value of tac is missing"),
        ([changed(7, "f_fmsy", "Inf")], {}, "row 9, column f_fmsy: .* not a finite number"),
        ([changed(7, "tac", -5)], {}, "row 9, column tac: -5 cannot be"),
        ([changed(7, "year", 2030.5)], {}, "row 9, column year: .* not a whole year"),
        ([changed(7, "mp", None)], {}, "row 9: No procedure is given"),
        ([changed(7, "sim", None)], {}, "row 9: No replicate is given"),
        ([changed(7, "om", None)], {}, "row 9, column om: The scenario is blank"),
        ([table().replace("low,", "weighted,")], {}, "names a summary of all scenarios"),
        ([table((*HEADER[:4], "a", "b", "c"))], {}, "No quantity with values is known among a, b, c"),
        ([table((*HEADER[:6], "value"))], {}, "no column is known to hold the quantity"),
        ([table((*HEADER[:6], "tac (tons)"))], {}, "could be metric, short or long"),
        ([HISTORY], {}, "No table has results by procedure"),
        ([table(), HISTORY + "low,2029,1\n"], {}, "2.csv: row 5: tac is given twice"),
        ([table(), "om,weight\nlow,1\n"], {}, "high has no weight"),
        ([table(), "om,label\nlow,A\nlow,B\n"], {}, "2.csv: row 3, column om: .* given twice"),
        ([], {"columns": {"tac": "profit"}}, "tac cannot be read as 'profit'; choose from"),
        ([], {"columns": {"tacs": "catch"}}, "no file has a column or quantity 'tacs'"),
        ([], {"first_year": 2040}, "No row is of a projected year"),
        ([table(body=[[at, *row[1:]] for at in range(101) for row in rows()[:1]])], {}, "101 scenarios, and the limit"),
    ],
)
def test_a_refusal_names_its_cause(texts, options, message):
    with pytest.raises(InputError, match=message):
        imported(*texts, **options)


def test_a_statistic_that_is_given_meets_a_level_equal_to_it_and_has_no_error():
    results = results_of("mp,PGK,POF,Yield\na,0.95,0.1,700.1\nb,0.3,0.2,900\n")
    assert [(row.value, row.std_error) for row in results.rows({"base": 1})[:3]] == [
        (0.95, None),
        (0.1, None),
        (700.1, None),
    ]
    assert [each.direction for each in results.objectives] == ["higher", "lower", "higher"]


def _mutated(text, generator):
    lines = text.splitlines()
    at = generator.randrange(len(lines))
    cells = lines[at].split(",")
    odd = [
        "",
        "NA",
        "-",
        "1e99",
        "-1",
        "x",
        '"',
        '"a,b"',
        "1,5",
        " 7 ",
        "01",
        "inf",
        "nan",
        "0",
        "9999",
        "\n",
        "é",
        "mp",
    ]
    cells[generator.randrange(len(cells))] = generator.choice(odd)
    lines[at : at + 1] = generator.choice([[",".join(cells)]] * 6 + [[], [lines[at]] * 2, [lines[0]], [lines[at][:9]]])
    return "\n".join(lines) + "\n"


def test_damaged_tables_are_read_or_refused():
    generator, outcomes = random.Random(1), set()
    for _ in range(50):
        texts = [table(), HISTORY, "om,weight,M\nlow,1,2\nhigh,2,3\n", "om,mp,indicator,value\n1,a,PGK,1\n1,b,PGK,0\n"]
        at = generator.randrange(len(texts))
        texts[at] = _mutated(texts[at], generator)
        try:
            results = results_of(*(texts[3:] if at == 3 else texts))
        except InputError:
            outcomes.add("refused")
        else:
            outcomes.add("read")
            assert np.isfinite([row.value for row in results.rows(default_weights(results.study))]).all()
    assert outcomes == {"read", "refused"}


def test_the_quick_way_through_a_large_table_agrees_with_the_ordinary_reader(monkeypatch):
    monkeypatch.setattr("blackcod.files.plain_records._SAMPLE_BYTES", 100)
    columns = [Column(name, "text" if at < 4 else "number") for at, name in enumerate(HEADER)]
    generator, taken = random.Random(2), 0
    for text in (table(), *(_mutated(table(), generator) for _ in range(50))):
        if (quick := parse_plain(text.encode(), "a.csv", columns)) is not None:
            ordinary, taken = parse_records(text.encode(), "a.csv", columns), taken + 1
            assert (quick.texts, quick.headers, quick.notes) == (ordinary.texts, ordinary.headers, ordinary.notes)
            np.testing.assert_equal((quick.rows, quick.numbers), (ordinary.rows, ordinary.numbers))
    assert 10 < taken < 45
