"""Calling a calculator on this computer, where a file may be a path or columns in memory."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from blackcod.calculators.calculator import Calculator
from blackcod.calculators.finding import Finding
from blackcod.calculators.options import InputFile
from blackcod.errors import refuse
from blackcod.files.delimited import csv_text
from blackcod.language.catalog import Language
from blackcod.study.validation import validate

# A CSV or xlsx file, or columns by name. A pandas DataFrame serves as the latter.
TableSource = str | os.PathLike[str] | Mapping[str, Iterable[Any]]


def call(calculator: Calculator[Any, Any], given: Mapping[str, Any]) -> Finding:
    """Options that are None take their defaults. A path is read, so nothing that came over HTTP may come here."""
    values = {name: value for name, value in given.items() if value is not None}
    for option in calculator.inputs:
        if (value := values.get(option.name)) is None:
            continue
        if not option.is_file:
            values[option.name] = _plain(value)
        elif option.or_study and (archive := _study_archive(value)):
            values[option.name] = archive
        else:
            values[option.name] = (
                [_file(each, option.name) for each in value] if option.many else _file(value, option.name)
            )
    finding: Finding = calculator.run(validate(calculator.options, values), Language())
    return finding


def _plain(value: Any) -> Any:
    """NumPy's numbers and arrays as Python's, which validation takes."""
    if isinstance(value, list | tuple | range):
        return [_plain(each) for each in value]
    if type(value).__name__ == "NAType":  # pandas's missing value, which can be neither compared nor written
        return None
    return value.tolist() if hasattr(value, "tolist") else value


def _study_archive(source: Any) -> InputFile | None:
    """A study that is spread over several files, as one."""
    from blackcod.files.studies import bundled_studies, load_study
    from blackcod.files.study_import import archive_of
    from blackcod.files.study_writer import study_files

    name = str(source)
    if not (os.path.isdir(name) or name.lower().endswith((".yaml", ".yml", ".json")) or name in bundled_studies()):  # noqa: PTH112
        return None
    return InputFile.model_construct(name=f"{Path(name).name}.zip", content=archive_of(study_files(load_study(name))))


def _file(source: Any, name: str) -> InputFile:
    from blackcod.files.records import MAX_MB
    from blackcod.files.table_source import file_content

    if isinstance(source, str | os.PathLike):
        return InputFile.model_construct(name=str(source), content=file_content(Path(source), MAX_MB))
    try:
        columns = {str(column): _plain(list(values)) for column, values in source.items()}
    except (AttributeError, TypeError):
        raise refuse("should be a file's path, or a dictionary of columns", name) from None
    if len({len(values) for values in columns.values()}) > 1:
        lengths = ", ".join(f"{column} has {len(values)}" for column, values in columns.items())
        raise refuse(f"the columns differ in length: {lengths}", name)
    return InputFile(name="table", content=csv_text(list(columns), zip(*columns.values(), strict=True)).encode())
