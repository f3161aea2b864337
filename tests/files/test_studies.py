"""Reading a study from YAML and tables."""

import pytest

from blackcod.errors import InputError
from blackcod.files.studies import load_study
from tests.studies import small_study
from tests.study.documents import write_study

BY_AGE = "age,Mature share\n" + "".join(f"{age},{age / 10}\n" for age in range(10, 0, -1))
COLUMN = {"table": "ages.csv", "column": "Mature share"}


def test_a_folder_and_its_file_give_the_study_that_was_written(tmp_path):
    assert load_study(write_study(tmp_path)) == load_study(tmp_path / "study.yaml") == small_study()


def test_the_bundled_study_has_ten_procedures_and_two_references(sablefish):
    assert [each.label for each in sablefish.procedures if each.reference] == ["No fishing", "Perfect information"]
    assert (len(sablefish.procedures), len(sablefish.scenarios), sablefish.replicates) == (12, 5, 1000)
    assert sablefish.projected_years == range(2017, 2053)


def test_headers_match_names_whatever_their_case(tmp_path):
    path = write_study(tmp_path, {"gears.1.name": "Long_line"}) / "landings.csv"
    path.write_text(path.read_text().replace("year,trawl,line", "Year, TRAWL ,long line"))
    assert load_study(tmp_path).landings()[0].tolist() == [200, 50, 0]


def test_a_column_by_age_is_read_in_order_of_age(tmp_path):
    (tmp_path / "ages.csv").write_text(BY_AGE)
    study = load_study(write_study(tmp_path, {"stock.maturity": COLUMN}))
    assert study.stock.maturity == tuple(age / 10 for age in range(1, 11))


def test_a_column_by_year_may_have_blanks(tmp_path):
    (tmp_path / "years.csv").write_text("year,low,high\n2005,-0.5,1\n2006,,1\n2008,0.25,1\n")
    write_study(tmp_path, {"scenarios.0.recruitment_deviations": {"table": "years.csv", "column": "low"}})
    assert load_study(tmp_path).scenario("low").recruitment_deviations == {2005: -0.5, 2008: 0.25}


def test_the_word_table_may_be_translated(tmp_path):
    words = {"fr": {"table": "tableau"}}
    assert load_study(write_study(tmp_path, {"translations": words})).translations == words


@pytest.mark.parametrize(
    ("table", "reference", "words"),
    [
        (BY_AGE.replace("4,0.4\n", ""), COLUMN, "ages.csv: stock.maturity: column mature_share lacks age 4"),
        (BY_AGE + "0,0\n", COLUMN, "ages.csv: stock.maturity: column mature_share has a value for age 0"),
        (BY_AGE.replace("0.4", "40"), COLUMN, "ages.csv: stock.maturity: reaches 40"),
        (BY_AGE, COLUMN | {"column": "ripe"}, "ages.csv: stock.maturity: has no column ripe"),
        (BY_AGE, COLUMN | {"table": "absent.csv"}, "absent.csv: There is no such file"),
        (BY_AGE, {"table": "ages.csv"}, "study.yaml: stock.maturity: write a column as"),
    ],
    ids=["age absent", "age too many", "percent", "no column", "no file", "half a reference"],
)
def test_a_wrong_column_is_blamed_on_its_own_file(tmp_path, table, reference, words):
    (tmp_path / "ages.csv").write_text(table)
    with pytest.raises(InputError, match=words):
        load_study(write_study(tmp_path, {"stock.maturity": reference}))
