"""A finding laid out for people: as rows of text, as CSV, and as a page that opens offline."""

import io
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, get_origin

from blackcod.calculators.finding import UNCERTAINTY, Finding, Row
from blackcod.calculators.options import bare_type
from blackcod.errors import refuse
from blackcod.files.delimited import csv_text
from blackcod.language.catalog import Language

VALUES = "values"
_STYLES = ("base", "controls", "results", "tools")


@dataclass(frozen=True)
class Layout:
    """A table as text."""

    name: str
    title: str
    header: list[str]
    rows: list[list[str]]
    text_columns: int  # those on the left that hold words


def layouts(finding: Finding, language: Language, digits: int, keys: frozenset[str] | None = None) -> list[Layout]:
    """The values, then each table, with `digits` significant digits."""
    data = _in_words(type(finding), finding.written(keys), language)
    tables = [_table(finding, name, data[name], language, digits) for name in finding.table_names() if data.get(name)]
    values = _values(finding, data, language, digits)
    return [values, *tables] if values.rows else tables


def csv_of(finding: Finding, table: str | None, main: str | None = None, keys: frozenset[str] | None = None) -> str:
    """One table, or for `values` one row of the values. With no table named, `main` if it has rows."""
    data, names = finding.written(keys), finding.table_names()
    table = table or (main if main and data[main] else VALUES)
    if table == VALUES:
        values = {name: data[name] for name in finding.value_names() if name in data}
        return csv_text(list(values), [[_flat(value) for value in values.values()]])
    if table not in names:
        raise refuse(f"{table!r} is not one of its tables; choose from {', '.join([VALUES, *names])}", "table")
    columns = list(_titles(finding, table, data[table] or []))
    return csv_text(columns, ([_flat(row.get(name)) for name in columns] for row in data[table] or []))


def fragment_text(finding: Finding) -> str | None:
    """What the finding gives to a study, as YAML."""
    from ruamel.yaml import YAML

    if not (fragment := finding.written().get("fragment")):
        return None
    yaml, out = YAML(typ="safe", pure=True), io.StringIO()
    yaml.representer.sort_base_mapping_type_on_output = False
    yaml.width = 110
    yaml.dump(fragment, out)
    return out.getvalue()


def offline_page(finding: Finding, title: str, language: Language) -> str:
    """One HTML file that holds the tables, the plots and Plotly itself."""
    from blackcod.figures.templating import inline_scripts, inline_styles, render

    assets = {"styles": inline_styles(_STYLES), "scripts": inline_scripts("offline_plots")}
    return render("tools/offline.html", language, title=title, **on_a_page(finding, language), **assets)


def on_a_page(finding: Finding, language: Language) -> dict[str, Any]:
    """What the template tools/finding.html needs."""
    return {"finding": finding, "layouts": layouts(finding, language, 5), "fragment": fragment_text(finding)}


def _in_words(model: type | None, data: dict[str, Any], language: Language) -> dict[str, Any]:
    """The value of a `Literal` is the product's own word, and is translated. Other text may be a user's."""
    fields = model.model_fields if model is not None and issubclass(model, Row) else {}
    own = [name for name, field in fields.items() if get_origin(bare_type(field.annotation)) is Literal]
    return data | {name: language.gettext(data[name]) for name in own if isinstance(data.get(name), str)}


def _values(finding: Finding, data: dict[str, Any], language: Language, digits: int) -> Layout:
    _, names = language.gettext, [name for name in finding.value_names() if name in data]
    beside = {name: [f"{name}_{kind}" for kind in UNCERTAINTY] for name in names}
    if names and data.keys() & set(UNCERTAINTY):
        beside[names[0]] = list(UNCERTAINTY)
    taken = {key for keys in beside.values() for key in keys}
    rows = []
    for name in (name for name in names if name not in taken and data[name] not in (None, [], {})):
        value, error, lower, upper = (_text(data.get(key), language, digits) for key in (name, *beside[name]))
        interval = _("{lower} to {upper}", lower=lower or "…", upper=upper or "…") if lower or upper else ""
        rows.append([_(type(finding).model_fields[name].title or name), value, error, interval])
    header = [_("Estimate"), _("Value"), _("Standard error"), _("Interval")]
    kept = [column for column in range(len(header)) if any(row[column] for row in rows)]
    return Layout(VALUES, _("Estimates"), [header[at] for at in kept], [[row[at] for at in kept] for row in rows], 1)


def _table(finding: Finding, name: str, rows: list[dict[str, Any]], language: Language, digits: int) -> Layout:
    columns: dict[str, list[str]] = {}
    rows = [_in_words(finding.row_type(name), row, language) for row in rows]
    words = 0
    mixed = rows if getattr(finding.row_type(name), "mixed_scales", False) else []
    own = {at: _decimals([x for x in row.values() if isinstance(x, float)], digits - 1) for at, row in enumerate(mixed)}
    for key, title in _titles(finding, name, rows).items():
        cells = [row.get(key) for row in rows]
        if any(cell is not None for cell in cells):
            words += words == len(columns) and any(isinstance(cell, str) for cell in cells)
            decimals = _decimals([cell for cell in cells if isinstance(cell, float)], digits - 1)
            header = language.gettext(title) if title else key
            columns[key] = [
                header,
                *(_text(cell, language, digits, own.get(at, decimals)) for at, cell in enumerate(cells)),
            ]
    head, *body = map(list, zip(*columns.values(), strict=True))
    return Layout(name, language.gettext(type(finding).model_fields[name].title or name), head, body, max(words, 1))


def _titles(finding: Finding, name: str, rows: list[dict[str, Any]]) -> dict[str, str | None]:
    """Columns that came from the data have no title to translate."""
    kind = finding.row_type(name)
    if kind is not None and issubclass(kind, Row):
        return {key: field.title for key, field in kind.model_fields.items()}
    return dict.fromkeys(key for row in rows for key in row)


def _decimals(numbers: Sequence[float], digits: int) -> int:
    """Enough for the largest to have so many significant digits, less those that are 0 in all of them."""
    largest = max(map(abs, numbers), default=0)
    most = min(12, max(0, digits - 1 - math.floor(math.log10(largest)))) if largest else 0
    return next(n for n in range(most + 1) if all(round(each, n) == round(each, most) for each in numbers))


def _text(value: object, language: Language, digits: int, decimals: int | None = None) -> str:
    if isinstance(value, bool):
        return language.gettext("Yes") if value else language.gettext("No")
    if isinstance(value, int):
        return str(value) if abs(value) < 10_000 else language.number(value)  # a year has no separator
    if isinstance(value, float):
        return language.number(value, _decimals([value], digits) if decimals is None else decimals)
    if isinstance(value, list):
        return "; ".join(_text(each, language, digits) for each in value)
    return "" if value is None else str(value)


def _flat(value: object) -> object:
    return " ".join(map(str, value)) if isinstance(value, list) else value
