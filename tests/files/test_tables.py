"""The table reader gives the right values however a table is saved, and explains what it refuses."""

import io
import math
import zipfile
from datetime import date

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from blackcod.errors import InputError
from blackcod.files.tables import Table, column_name, parse_table, read_table

CLEAN = "year,catch,trap_index\n2000,1992.5,17.661\n2001,850,\n2003,12000,0.25\n"
KEYS = (2000, 2001, 2003)
COLUMNS = {"catch": (1992.5, 850.0, 12000.0), "trap_index": (17.661, None, 0.25)}
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")
ROWS = [["Year", "Catch", "Trap index"], [2000, 1992.5, 17.661], [2001, 850], [2003, 12000, 0.25]]
FUZZ = settings(derandomize=True, max_examples=300, deadline=None, database=None)


def parse(content, key="year"):
    return parse_table(content.encode() if isinstance(content, str) else content, "data.csv", key)


def problem(content):
    with pytest.raises(InputError) as caught:
        parse(content)
    (found,) = caught.value.problems
    assert found.file == "data.csv"
    return found


def workbook(*sheets, finish=lambda sheet: None):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True, "default_date_format": "yyyy-mm-dd"}) as book:
        for rows in sheets:
            sheet = book.add_worksheet()
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        finish(sheet)
    return stream.getvalue()


def repacked(content, part, change):
    stream = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(content)) as old,
        zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name.endswith(part) else old.read(name))
    return stream.getvalue()


SAME = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons": SEMICOLONS,
    "semicolons and points": CLEAN.replace(",", ";"),
    "sep line": "sep=;\r\n" + SEMICOLONS,
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "padded": CLEAN.replace(",", " , "),
    "empty rows": "\n,,\n" + CLEAN.replace("\n", "\n\n,,\n"),
    "empty columns": "".join(f",{line.replace(',', ',,')},\n" for line in CLEAN.splitlines()),
    "headers": CLEAN.replace("year,catch,trap_index", " YEAR ,Catch,Trap - Index"),
    "order": "catch,year,trap_index\n12000,2003,.25\n1992.5,2000,17.661\n850,2001,\n",
    "years": CLEAN.replace("\n2000", "\n2e3").replace("2001", "2001.0").replace("2003", "2003*"),
    "comma thousands": CLEAN.replace("1992", '"1,992').replace(".5", '.5"').replace("12000", '"12,000"'),
    **{f"thousands {gap!r}": SEMICOLONS.replace("1992", f"1{gap}992") for gap in " \u00a0\u202f'’."},
    "point thousands alone": SEMICOLONS.replace("12000", "12.000"),
    **{f"missing {word}": CLEAN.replace("850,", f"850,{word}") for word in ("NA", "n/a", "-", "#N/A")},
    "xlsx": workbook(ROWS),
    "xlsx away from the corner": workbook([[], *([None, *row] for row in ROWS)]),
    "xlsx with numbers as text": workbook([[str(cell) for cell in row] for row in ROWS]),
}


@pytest.mark.parametrize("form", SAME)
def test_forms_give_the_same_table(form):
    table = parse(SAME[form])
    assert table == Table(KEYS, COLUMNS, ())
    assert list(table.columns) == list(COLUMNS)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_encodings(encoding):
    assert parse("year,Pêche\n2000,1’992\n".encode(encoding)).columns == {"pêche": (1992.0,)}


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("Landings by gear\n\n" + CLEAN, 'Row 1 was left out, being above the header: "Landings by gear".'),
        ("Year, catch and index\n" + SEMICOLONS, "Row 1"),
        ("Year,2004\n" + CLEAN, "Row 1"),
        ("Title\n" * 9 + CLEAN, "Rows 1 to 9"),
        (CLEAN.replace("index\n", "index\n,t,kg\n"), "Row 2"),
        (CLEAN + "Total,14842.5,\n", "Row 5"),
        (CLEAN + "\nSource: logbooks, 2004, p. 3, table 1\n", "Row 6"),
        (CLEAN + "2003 is preliminary\n", "Row 5"),
        (CLEAN.replace("index", "index,Remarks").replace("0.25", '0.25,"new\nboat"'), "Column remarks"),
        (CLEAN.replace("850,", "850"), "missing: row 3"),
        ("".join(f"{n or ''},{line}\n" for n, line in enumerate(CLEAN.splitlines())), "numbers the rows"),
        (workbook([["Read me"]], ROWS, [["year", "x"], [1, 2]]), '"Sheet2"'),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "xlsx",
)
def test_what_is_left_out_is_noted(content, note):
    table = parse(content)
    assert (table.keys, table.columns) == (KEYS, COLUMNS)
    (found,) = table.notes
    assert note in found


@pytest.mark.parametrize(
    ("content", "values", "noted"),
    [
        ("year,x\n2000,17.661\n2001,950\n", (17.661, 950), False),
        ('year,x\n2000,"1,992"\n2001,0.5\n', (1992, 0.5), False),
        ('year,x\n2000,"1,992"\n2001,"0,5"\n', (1.992, 0.5), False),
        ("year;x\n2000;1.992\n2001;1.000.000\n", (1992, 1e6), False),
        ("year;x\n2000;17,661\n2001;15,312\n", (17.661, 15.312), True),
        ("year\tx\n2000\t17.661\n2001\t15.312\n", (17.661, 15.312), True),
        ("year,x\n2000,−1.5E-2\n2001,+0\n", (-0.015, 0), False),
        ("year,x\n2000,\n2001,NA\n", (None, None), False),
    ],
)
def test_numbers(content, values, noted):
    table = parse(content)
    assert (table.columns["x"], bool(table.notes)) == (values, noted)


@pytest.mark.parametrize(
    ("content", "field", "words"),
    [
        ('year,x\n2000,"1,992"\n', "row 2, column x", '"1,992" is ambiguous'),
        ("year;x\n2000;1.992\n", "row 2, column x", "ambiguous"),
        ("year\tx\n2000\t950\n2001\t1.992\n", "row 3, column x", "ambiguous"),
        ("year;x\n2000;1.5\n2001;2,5\n2002;3,5\n", "row 2, column x", "one decimal mark"),
        *(
            (CLEAN.replace("850", text), "row 3, column catch", f'"{text}" is not a')
            for text in ("85O", "NaN", "inf", "1e999", "8_50", "8 50", "8.5.0", "850 t", "<5", "#REF!")
        ),
        ("year,x,y\n2000,1,NaN\n", "row 2, column y", "finite"),
        ("sep=;\r\n\r\nyear;x\r\n2000;1\r\n2001;l\r\n", "row 5, column x", '"l"'),
        *(
            (CLEAN.replace(f"\n{year}", f"\n{text}"), f"row {row}, column year", text or "blank")
            for row, year in enumerate(KEYS, 2)
            for text in ("20l6", "2001.5", "20016", "2001/02", "")
        ),
        (CLEAN.replace("\n2001", "\nNew survey\n2001"), "row 3, column year", "New survey"),
        (CLEAN + "2004 15.5 3\n", "row 5, column year", "whole number"),
        ("area,year,x\nAll areas,2015,1\nAll areas,20l6,2\n", "row 3, column year", "20l6"),
        (CLEAN + "2001,1,1\n", "row 5, column year", "twice, here and in row 3"),
        (CLEAN.replace("12000", "12,000"), "row 4, column 4", "4 cells, but the header has 3"),
        (CLEAN.replace("850", "1,850"), "row 3, column 4", "4 cells"),
        ("year,x,\n2000,1,992\n", "row 2, column 3", "no header"),
        ("year,Catch,catch \n2000,1,2\n", "row 1, column catch", "Columns 2 and 3"),
        ('year,x,remark\n2000,1,"new\n2001,2,\n', "row 2", "quotation mark"),
        ("year,x\n", "row 1, column year", "nothing below"),
        ("year,x\n2000,high\n", "row 1", "no column of numbers"),
        ("yr,x\n2000,1\n", "", 'No column is headed "year"'),
        (" \n", "", "empty"),
    ],
)
def test_refusals_say_where_and_why(content, field, words):
    found = problem(content)
    assert found.field == field
    assert words in found.message


@pytest.mark.parametrize(
    ("finish", "field", "words"),
    [
        (lambda sheet: sheet.write_formula("B3", "=1/0", None, "#DIV/0!"), "row 3, column catch", "#DIV/0!"),
        (lambda sheet: sheet.write_formula("B3", "=B2*2", None, ""), "row 3, column catch", "formula"),
        (lambda sheet: sheet.write("B3", True), "row 3, column catch", "not a number"),
        (lambda sheet: sheet.write("A3", date(2001, 1, 1)), "row 3, column year", "2001-01-01"),
        (lambda sheet: sheet.write("XFD1048576", 1), "row 1048576", "stray cells"),
    ],
)
def test_workbook_refusals(finish, field, words):
    found = problem(workbook(ROWS, finish=finish))
    assert found.field == field
    assert words in found.message


def test_other_formats_and_sizes_are_refused():
    assert "xls workbook" in problem(b"\xd0\xcf\x11\xe0" + bytes(100)).message
    assert "damaged" in problem(workbook(ROWS)[:500]).message
    assert "UTF-8" in problem(b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR").message
    assert "20 MB" in problem(bytes(20_000_001)).message
    assert "100 MB" in problem(repacked(workbook(ROWS), "app.xml", lambda _: bytes(100_000_001))).message


def test_another_key():
    assert parse("Age,weight\n1,0.5\n0,0.1\n", key="age") == Table((0, 1), {"weight": (0.1, 0.5)}, ())


def test_column_name():
    assert column_name("\u00a0Stratified -_ SURVEY ") == "stratified_survey"


def test_read_table(tmp_path):
    (tmp_path / "data.csv").write_text(CLEAN)
    assert read_table(tmp_path / "data.csv") == Table(KEYS, COLUMNS, ())


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("absent.csv", "no such file"),
        ("", "a folder"),
        ("a" * 300, "cannot be read"),
        ("a\0", "cannot be read"),
    ],
    ids=["absent", "folder", "long name", "impossible name"],
)
def test_unreadable_paths(tmp_path, name, words):
    with pytest.raises(InputError, match=words):
        read_table(tmp_path / name)


def is_read_or_refused(content):
    try:
        table = parse(content)
    except InputError as error:
        return bool(str(error))
    return list(table.keys) == sorted(set(table.keys)) and all(
        len(values) == len(table.keys) and all(value is None or math.isfinite(value) for value in values)
        for values in table.columns.values()
    )


PIECES = st.sampled_from([*",;\t\n\r\"'. -*e0\0", "year", "2000", "1,992", "1e999", "NA", "Total", "sep="])
SPLICE = {"at": st.integers(0, 2000), "cut": st.integers(0, 4)}


@FUZZ
@given(
    start=st.sampled_from([form if isinstance(form, bytes) else form.encode() for form in SAME.values()]),
    new=st.binary(max_size=8) | st.lists(PIECES, max_size=8).map(lambda pieces: "".join(pieces).encode()),
    **SPLICE,
)
def test_damaged_files_raise_only_input_error(start, new, at, cut):
    at %= len(start)
    assert is_read_or_refused(start[:at] + new + start[at + cut :])


@FUZZ
@given(st.sampled_from([b"", b"\xff\xfe", b"PK\x03\x04", b"year,x\n"]), st.binary())
def test_any_bytes_raise_only_input_error(start, rest):
    assert is_read_or_refused(start + rest)


@FUZZ
@given(part=st.sampled_from(["sheet1.xml", "workbook.xml", "sharedStrings.xml"]), new=PIECES, **SPLICE)
def test_damaged_workbooks_raise_only_input_error(part, new, at, cut):
    def change(xml):
        return xml[: at % len(xml)] + new.encode() + xml[at % len(xml) + cut :]

    assert is_read_or_refused(repacked(SAME["xlsx"], part, change))
