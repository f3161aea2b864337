"""Tables of records, as people save them."""

import io

import numpy as np
import pytest
import xlsxwriter

from blackcod.errors import InputError
from blackcod.files.records import Column, parse_records, read_records
from blackcod.files.tables import parse_table

FISH = [Column("sex", "text"), Column("length", also=("length_cm", "len")), Column("age", optional=True)]
PLAIN = "Sex,Length cm,age,remark\nF,61.5,4,\nM,58,NA,torn fin\n,70.25,12,\n"


def read(text, columns=FISH, others=None):
    return parse_records(text if isinstance(text, bytes) else text.encode(), "fish.csv", columns, others)


def workbook():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        book.add_worksheet("About").write_row(0, 0, ["Survey", "samples"])
        sheet = book.add_worksheet("Fish")
        for at, row in enumerate([["sex", "len", "age"], ["F", 61.5, 4], ["M", 58], ["", 70.25, 12]]):
            sheet.write_row(at, 0, row)
    return content.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        PLAIN.encode("utf-16"),
        PLAIN.replace(",", ";").replace(".", ",").replace("\n", "\r\n"),
        PLAIN.replace(",", "\t").replace("F", "\u200bF "),
        "Survey samples, 2016\n\n" + PLAIN + "Total,189.75,16,\nSource: logbooks, 2016\n",
        PLAIN.replace("remark\n", "remark\n,cm,years,\n"),
        PLAIN.replace("M,58", "Sex,Length cm,age,remark\nM,58"),
        workbook(),
    ],
    ids=["plain", "utf-16", "semicolons", "tabs", "title and total", "units", "joined", "xlsx"],
)
def test_every_form_gives_the_same_records(content):
    records = read(content)
    assert records.texts == {"sex": ["F", "M", ""]}
    np.testing.assert_array_equal(records.numbers["length"], [61.5, 58, 70.25])
    np.testing.assert_array_equal(records.numbers["age"], [4, np.nan, 12])


def test_rows_keep_their_numbers_and_columns_their_headers(tmp_path):
    (tmp_path / "fish.csv").write_text("Title\n\n" + PLAIN)
    records = read_records(tmp_path / "fish.csv", FISH)
    assert list(records.rows) == [4, 5, 6]
    assert str(records.refuse("Too long.", 1, "length")) == "fish.csv: row 5, column Length cm: Too long."
    assert records.notes == ('Row 1 was left out, being above the header: "Title".',)


def test_names_that_look_like_summaries_are_data():
    text = "statistic,value\nMean catch,3\nAAV,4\nMP1: least catch in any year,5\n"
    assert len(read(text, [Column("statistic", "text"), Column("value")])) == 3


def test_a_record_with_no_numbers_is_still_a_record():
    assert len(read("sex,length\nF,\nM,60\nF,61\nM,NA\n")) == 4


@pytest.mark.parametrize("separator", ",;\t")
def test_columns_of_any_name_are_found_below_a_title(separator):
    text = "Double reads, 2016\n" + "fish,Ann,Bo,count\na,3,4,2\nb,5,5,1\n".replace(",", separator)
    records = read(text, [Column("count", optional=True)], "either")
    assert list(records.numbers) == ["count", "ann", "bo"]
    assert records.texts == {"fish": ["a", "b"]}


def test_a_named_header_replaces_the_usual_names():
    assert list(read("length,fork\n1,2\n", [Column("length", header="Fork")]).numbers["length"]) == [2]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "The file is empty"),
        ("sex,length\n", "no data below the header"),
        ("sex,size\nF,60\n", r'No column is headed "length" \(or length_cm, len\). Row 1 has "sex", "size"'),
        ("sex,length\nF,60\nM,6o\nF,61\n", 'row 3, column length: "6o" is not a number'),
        ("sex,length,age\nF,60,3\nF,61,4\nM,6o,5\n", 'row 4, column length: "6o" is not a number'),
        ("sex,length\nF,60\nM,inf\n", "row 3, column length: .* not a finite number"),
        ("sex,length\nF,60\nM,1e999\n", "row 3, column length: .* not a finite number"),
        ("sex,length\nF,60\nM,60,5\n", "row 3, column 3: .* has 3 cells"),
        ("sex,length,Length\nF,60,61\n", "Columns 2 and 3 are both headed"),
        ("sex;length\nF;60,5\nF;62,5\nM;61.5\n", "row 4, column length: .* does not fit the decimal comma"),
    ],
)
def test_bad_tables_are_refused_with_the_cause(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize("failed", ["#DIV/0!", "#REF!", "#NOM?", "#¡VALOR!", "#GETTING_DATA", "Err:502", "=MAX(A1:A2)"])
@pytest.mark.parametrize("row", [2, 3, 4])
def test_a_failed_calculation_is_never_taken_for_a_note(failed, row):
    lines = ["length,age", "60,3", "61,4", "62,5"]
    lines[row - 1] = f"{failed},{failed if row == 4 else 7}"
    with pytest.raises(InputError, match=f"row {row}, column length"):
        read("\n".join(lines), FISH[1:])
    with pytest.raises(InputError, match=f"row {row}, column length"):
        parse_table("\n".join(lines).encode(), "fish.csv", "length")


def test_a_note_does_not_excuse_a_failed_year():
    with pytest.raises(InputError, match="row 3, column year"):
        parse_table(b"remark,year,catch\n,2001,3\nSource: logs,#REF!,4\n", "catch.csv")


def test_numbers_with_no_header_are_refused():
    with pytest.raises(InputError, match="There is no header"):
        read("3,4\n5,5\n", [], "number")
