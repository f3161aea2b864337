"""A study's workbook, opened and changed as an analyst would."""

import io

from python_calamine import CalamineWorkbook
from xlsxwriter import Workbook

from blackcod.files.archives import SourceFile
from blackcod.files.importing import ImportOptions, import_files


def opened(content):
    """The rows of each sheet."""
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names}


def saved(sheets):
    out = io.BytesIO()
    with Workbook(out, {"in_memory": True, "strings_to_formulas": False}) as book:
        for name, rows in sheets.items():
            page = book.add_worksheet(name)
            for number, row in enumerate(rows):
                page.write_row(number, 0, row)
    return out.getvalue()


def row_of(sheet, key):
    return next(row for row in sheet if row[0] == key)


def imported(files, **options):
    """What these files, given by name, make."""
    contents = {name: each.encode() if isinstance(each, str) else each for name, each in files.items()}
    return import_files([SourceFile(*each) for each in contents.items()], ImportOptions(**options))[1]
