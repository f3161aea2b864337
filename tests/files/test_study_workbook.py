"""The template workbook, filled in as an analyst would."""

import random
from functools import cache

import pytest

from blackcod.errors import InputError
from blackcod.study.template import Shape, template_study
from blackcod.takeaways.study_form import study_workbook
from tests.files.workbooks import imported, opened, row_of, saved

_template = cache(lambda: study_workbook(template_study(Shape(plus_age=5, first_year=2020))))


@pytest.fixture
def sheets():
    return opened(_template())


def _read(sheets):
    return imported({"mine.xlsx": saved(sheets)})


def test_cells_rows_and_columns_may_be_filled_in_and_added(sheets):
    row_of(sheets["study"], "history.last_tac")[2] = "2 500"
    row_of(sheets["study"], "stock.weight")[2] = "[0.1, 0.2, 0.3, 0.4, 0.5]"
    sheets["study"] = [["Our stock"], [], *sheets["study"], [" Stock.Recruitment.Drawn from", "", 2024]]
    for row in sheets["scenarios"]:
        row.append({"name": 2019, "steepness": "0,55", "b0": "2e4", "natural_mortality": "Ages!M"}.get(row[0], ""))
    for row, mortality in zip(sheets["ages"], ["m", 0.9, 0.8, 0.7, 0.6, 0.5], strict=True):
        row.append(mortality)
    row_of(sheets["objectives"], "years")[2] = "2030–2040"
    row_of(sheets["objectives"], "minimum_standard")[2:4] = False, "Yes"
    sheets["My notes"] = [["anything"]]

    found = _read(sheets)
    study, added = found.study, found.study.scenario("2019")
    assert (study.last_tac, study.stock.weight[-1], study.first_drawn_year) == (2500, 0.5, 2024)
    assert (added.steepness, added.b0, added.natural_mortality) == (0.55, 20_000, (0.9, 0.8, 0.7, 0.6, 0.5))
    assert study.objectives[0].years == (2030, 2040)
    assert [each.minimum_standard for each in study.objectives] == [False, True, False]
    assert found.notes == ["mine.xlsx, sheet my_notes: It was not read, as no key names it."]


def test_a_pasted_table_may_be_as_people_keep_it(sheets):
    years = [["2025*", 6000], *([year, "1 500,5"] for year in range(2020, 2025))]
    sheets["landings"] = [["Landings"], [], ["YEAR", "Trawl (kg)"], *years, ["Total", 13502.5]]
    assert _read(sheets).study.landings()[:, 0].tolist() == [1.5005] * 5 + [6]


@pytest.mark.parametrize(
    ("sheet", "key", "column", "value", "words"),
    [
        ("scenarios", "steepness", 3, 75, "sheet scenarios, row 5, column D: scenarios[1].steepness: 75 is above 1"),
        ("scenarios", "b0", 2, "1,992", 'sheet scenarios, row 6, column C: b0: "1,992" is ambiguous'),
        ("scenarios", "b0", 4, "", "sheet scenarios, column E: scenarios[2].b0: is required"),
        ("scenarios", "b0", 2, "#DIV/0!", 'row 6, column C: b0: "#DIV/0!" is not a finite number'),
        ("gears", "selectivity", 2, 1, "column C: selectivity.curve: is a part of selectivity, which a row above"),
        ("gears", "share", 0, "shares", "row 5, column C: gears[0].shares: is not a known key"),
        ("gears", "share", 0, "", "sheet gears, row 5, column C: has no key beside it"),
        ("gears", "share", 0, "name", "row 5, column C: name: is also given by a row above"),
        ("gears", "key", 0, "thing", "sheet gears: has no column headed 'key'"),
        ("study", "stock.weight", 2, "ages!mass", "sheet ages: stock.weight: has no column mass"),
        ("study", "stock.weight", 2, "[1, 2", 'stock.weight: "[1, 2" cannot be read'),
        ("study", "history.landings", 2, "/catch.csv", "mine.xlsx: has no sheet '/catch.csv'"),
        ("study", "version", 2, 2, "sheet study, row 2, column C: version: this release reads format version 1"),
        ("landings", 2021, 0, 2020, "sheet landings: row 3, column year: 2020 is given twice"),
        ("landings", 2021, 1, "", "sheet landings: history.landings: trawl has no value in 2021"),
    ],
)
def test_a_mistake_is_shown_at_its_cell(sheets, sheet, key, column, value, words):
    row_of(sheets[sheet], key)[column] = value
    with pytest.raises(InputError) as refusal:
        _read(sheets)
    assert words in str(refusal.value)


_CELLS = ["", "key", "meaning", "a.b", "a[0]", "a[1].b", "[", "{a: [", "*x", "!", "a!b", '"', -1, 1e308, 0.5, True]
_CELLS += ["stock", "stock.weight.table", "history.landings.unit", "gears", "selectivity[0]", "years", "1 to 2", "{}"]


def test_any_cells_raise_only_input_error():
    chance, files = random.Random(1), set()
    for _ in range(40):
        sheets = opened(_template())
        for _ in range(2):
            row = chance.choice(chance.choice(list(sheets.values())[1:]))
            row[chance.randrange(len(row))] = chance.choice(_CELLS)
        try:
            _read(sheets)
        except InputError as error:
            files |= {problem.file.partition(",")[0] for problem in error.problems}
    assert files == {"mine.xlsx"}
