"""Numbers as people write them, and which decimal mark a table uses."""

import math
import re
from collections.abc import Sequence

from blackcod.errors import refuse
from blackcod.files.table_cells import Cell, as_text, quoted

_MISSING = frozenset({"", "na", "n/a", "n.a.", "#n/a", "-", "–", "—", "−"})
# A spreadsheet's errors in any language, such as #DIV/0!, #¡VALOR! and LibreOffice's Err:502.
_SHEET_ERROR = r"#[¡¿]?[^\W\d][\w/]*[!?]|#(getting_data|nv|n/[db])|err:\d{3}"
_FAILED_CALCULATION = re.compile(rf"[+-]?(nan|inf|infinity|∞)|{_SHEET_ERROR}|#{{3,}}|=\S.*", re.IGNORECASE)
_PLAIN_SIGNS = str.maketrans("\u00a0\u202f\u2009\u2007’ʼ−", "    ''-")
_MARK_NAMES = {".": "point", ",": "comma"}
_USUAL_MARK = {";": ",", "\t": ".", "|": "."}


def _spelling(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = rf"\d+|[1-9]\d{{0,2}}(?P<gap>[{thousands} '])\d{{3}}(?:(?P=gap)\d{{3}})*"
    return re.compile(rf"[+-]?(?:(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?", re.ASCII)


_SPELLINGS = {".": _spelling(".", ","), ",": _spelling(",", ".")}


def readings(cell: Cell) -> dict[str, float]:
    """The cell's value under each decimal mark that makes a number of it."""
    if not isinstance(cell, str):
        return dict.fromkeys(_SPELLINGS, cell)
    text = cell.translate(_PLAIN_SIGNS)
    return {
        mark: float(text.replace(match["gap"] or " ", "").replace(mark, "."))
        for mark, spelling in _SPELLINGS.items()
        if (match := spelling.fullmatch(text))
    }


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.casefold() in _MISSING


def is_numeric(cell: Cell) -> bool:
    """Whether the cell is a number, or what a failed calculation leaves in place of one."""
    return bool(readings(cell) or _FAILED_CALCULATION.fullmatch(as_text(cell)))


class NumberReader:
    """Reads cells with the one decimal mark that the table's values show."""

    def __init__(self, columns: Sequence[Sequence[Cell]], separator: str, file: str) -> None:
        self._file = file
        shown: dict[str, list[Cell]] = {mark: [] for mark in _SPELLINGS}
        for column in columns:
            for cell in column:
                if len(found := readings(cell)) == 1:
                    shown[next(iter(found))].append(cell)
        # The commoner mark wins, so that an error points at the odd one out.
        mark = max(shown, key=lambda mark: len(shown[mark]))
        self._example = shown[mark][0] if shown[mark] else ""
        self._mark = mark if shown[mark] else ""
        self.notes: tuple[str, ...] = ()
        if not self._mark:
            self._settle_by_separator(columns, separator)

    def _settle_by_separator(self, columns: Sequence[Sequence[Cell]], separator: str) -> None:
        unclear = [as_text(cell) for column in columns for cell in column if _is_unclear(cell)]
        if separator == ",":
            self._mark = "." if any("." in text for text in unclear) else ""
            return
        mark = _USUAL_MARK.get(separator)
        if not mark or not unclear or any(map(_looks_grouped, columns)):
            return
        if all(mark in text for text in unclear):
            self._mark = mark
            self.notes = (
                f"The {_MARK_NAMES[mark]} in values such as {quoted(unclear[0])} was read as a decimal "
                "mark, as is usual in this kind of file. If it separates thousands, remove it.",
            )

    def read(self, cell: Cell, field: str) -> float:
        found = readings(cell)
        if not found or not all(map(math.isfinite, found.values())):
            cause = self._not_a_number(cell)
        elif self._mark in found:
            return found[self._mark]
        elif self._mark:
            cause = (
                f"does not fit the decimal {_MARK_NAMES[self._mark]} of other values, such as "
                f"{quoted(self._example)}. Use one decimal mark throughout."
            )
        elif _is_unclear(cell):
            small, large = sorted(found.values(), key=abs)
            cause = (
                f"is ambiguous: it could be {as_text(large)} or the decimal {as_text(small)}, and nothing "
                "in the file settles which. Remove the thousands separators or, if it is a decimal, "
                f"write {as_text(cell)}0."
            )
        else:
            return next(iter(found.values()))
        raise refuse(f"{quoted(cell)} {cause}", field, self._file)

    @staticmethod
    def _not_a_number(cell: Cell) -> str:
        if as_text(cell).startswith("="):
            return "is a formula with no saved result. Open the file in a spreadsheet and save it again."
        kind = "a finite number" if is_numeric(cell) else "a number"
        return f"is not {kind}. Correct it, or leave the cell blank if the value is missing."


def _is_unclear(cell: Cell) -> bool:
    return len(set(readings(cell).values())) > 1


def _looks_grouped(column: Sequence[Cell]) -> bool:
    """Whether a column has the likes of 950 beside 1.992, as whole numbers with separators do."""
    return any(map(_is_unclear, column)) and any(re.fullmatch(r"[1-9]\d\d?", as_text(c)) for c in column)
