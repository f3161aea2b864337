"""A language: its translations, and how it writes numbers, lists and dates."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from functools import cache
from importlib import resources
from typing import TYPE_CHECKING

from babel import Locale
from babel.dates import format_datetime
from babel.lists import format_list
from babel.messages.pofile import read_po

from blackcod.study.fields import LanguageCode

if TYPE_CHECKING:  # it brings NumPy, for which `--help` must not wait
    from blackcod.study.kinds import AnyStudy

NAMES: dict[LanguageCode, str] = {"en": "English", "fr": "Français"}


def N_(message: str) -> str:  # noqa: N802 (gettext's own name)
    """Mark a message for translation where it is defined; it is translated where it is shown."""
    return message


@cache
def _catalog(code: LanguageCode) -> dict[str, tuple[str, ...]]:
    file = resources.files("blackcod_frontend") / "translations" / f"{code}.po"
    if not file.is_file():
        return {}
    with file.open("rb") as content:
        messages = [message for message in read_po(content) if message.id and message.string]
    return {
        (each.id if isinstance(each.id, str) else each.id[0]): (
            (each.string,) if isinstance(each.string, str) else tuple(each.string or ())
        )
        for each in messages
    }


@cache
def _locale(code: LanguageCode) -> Locale:
    return Locale(code, "CA")


@dataclass(frozen=True)
class Language:
    """Messages have `{named}` places. `study_texts` translates a study's own names and descriptions."""

    code: LanguageCode = "en"
    study_texts: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, code: LanguageCode, study: "AnyStudy") -> "Language":
        return cls(code, study.translations.get(code, {}))

    def gettext(self, message: str, /, **values: object) -> str:
        return _catalog(self.code).get(message, (message,))[0].format(**values)

    def ngettext(self, one: str, many: str, count: int, /, **values: object) -> str:
        forms = _catalog(self.code).get(one, (one, many))
        return forms[_locale(self.code).plural_form(count) != "one"].format(count=self.number(count), **values)

    def own(self, text: str) -> str:
        """A text of the study's."""
        return self.study_texts.get(text, text)

    @property
    def separators(self) -> str:
        """The decimal mark, then the mark between thousands."""
        symbols = _locale(self.code).number_symbols["latn"]
        return str(symbols["decimal"] + symbols["group"])

    def number(self, value: float, digits: int | None = 0) -> str:
        """With so many decimals or, for None, with as many as it needs."""
        text = f"{value:,.10g}" if digits is None else f"{value:z,.{digits}f}"
        return text.translate(str.maketrans(".,-", f"{self.separators}−"))

    def percent(self, share: float, digits: int | None = 0) -> str:
        return self.gettext("{number}%", number=self.number(100 * share, digits))

    def tonnes(self, mass: float, digits: int | None = 0) -> str:
        return f"{self.number(mass, digits)}\N{NO-BREAK SPACE}t"

    def quoted(self, text: str) -> str:
        return self.gettext("“{text}”", text=text)

    def listed(self, items: Iterable[str], *, either: bool = False) -> str:
        return format_list(list(items), style="or" if either else "standard", locale=_locale(self.code))

    def moment(self, when: datetime) -> str:
        return format_datetime(when, "d MMM y, HH:mm 'UTC'", locale=_locale(self.code))
