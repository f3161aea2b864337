"""The French is whole and up to date, and is written with French numbers, plurals and spaces."""

import io
import re
from collections import Counter
from datetime import UTC, datetime
from string import Formatter

import pytest
from babel.messages.pofile import read_po

from blackcod.language.catalog import Language
from blackcod.language.definitions import statistic_definition
from tools.translations import FRENCH, extracted, updated

FR = Language("fr")


def forms(text):
    return (text,) if isinstance(text, str) else tuple(text)


def places(text):
    return Counter(field[1:] for field in Formatter().parse(text) if field[1] is not None)


def entries(text):
    return {each.id: each for each in read_po(io.StringIO(text), abort_invalid=True) if each.id}


def spaced(text):
    """With no-break spaces in place of the tildes, which are easier to see."""
    return text.replace("~", "\N{NO-BREAK SPACE}")


@pytest.fixture(scope="module")
def french():
    return entries(FRENCH.read_text(encoding="utf-8"))


@pytest.fixture
def project(tmp_path):
    for path, text in {
        "backend/a.py": """
title = N_("Constant")
line = f"{language.gettext('In an f-string')}"
_("Outer {a}", a=_("Inner")), _(title), language.ngettext("{count} fish", "{count} fishes", 2)
""",
        "frontend/a.html": """
{% macro box(label=_("Default")) %}<p title="{{ _('Attribute') }}"></p>{% endmacro %}
{% call box(_("Argument")) %}{{ ngettext("{count} net", "{count} nets", 2) }}{% endcall %}
""",
    }.items():
        (tmp_path / path).parent.mkdir()
        (tmp_path / path).write_text(text)
    return tmp_path


def test_messages_are_found_wherever_they_stand(project):
    found = {each.id for each in extracted(project) if each.id}
    in_python = {"Constant", "In an f-string", "Outer {a}", "Inner", ("{count} fish", "{count} fishes")}
    assert found == in_python | {"Default", "Attribute", "Argument", ("{count} net", "{count} nets")}


def test_an_update_keeps_what_is_used_and_drops_the_rest(project):
    text = updated('# A remark\nmsgid "Inner"\nmsgstr "Intérieur"\n\nmsgid "Gone"\nmsgstr "Parti"\n', project)
    assert '# A remark\n#: backend/a.py\nmsgid "Inner"\nmsgstr "Intérieur"\n' in text
    assert ("Gone" in text, entries(text)["Constant"].string) == (False, "")
    assert updated(text, project) == text


def test_the_catalogue_has_the_messages_in_use_and_no_others(french):
    assert set(french) == {each.id for each in extracted() if each.id}, "run `make translations`"


def test_every_message_is_translated(french):
    assert [key for key, each in french.items() if each.fuzzy or not all(forms(each.string))] == []


def test_a_translation_has_the_forms_and_places_of_its_message(french):
    assert [
        key for key, each in french.items() if [*map(places, forms(key))] != [*map(places, forms(each.string))]
    ] == []


def test_signs_have_their_no_break_spaces(french, sablefish):
    texts = [text for each in french.values() for text in forms(each.string)]
    wrong = re.compile(spaced("[^~][%:»]|«[^~]|[ ~][;?!]|['\"“”]"))
    assert [text for text in [*texts, *sablefish.translations["fr"].values()] if wrong.search(text)] == []


def test_zero_is_singular_in_french_only():
    def counted(language):
        return [language.ngettext("{count} procedure", "{count} procedures", count) for count in (0, 1, 2, 1000)]

    assert counted(FR) == ["0 procédure", "1 procédure", "2 procédures", spaced("1~000 procédures")]
    assert counted(Language()) == ["0 procedures", "1 procedure", "2 procedures", "1,000 procedures"]


def test_numbers_lists_and_dates_are_written_as_in_french():
    assert (FR.number(0.5, None), FR.number(-1234567.891, 2)) == ("0,5", spaced("−1~234~567,89"))
    assert (FR.tonnes(1992), FR.percent(0.947, 1)) == (spaced("1~992~t"), spaced("94,7~%"))
    assert (FR.quoted("a"), FR.listed("abc"), FR.listed("ab", either=True)) == (spaced("«~a~»"), "a, b et c", "a ou b")
    assert FR.moment(datetime(2017, 2, 3, 14, 5, tzinfo=UTC)) == "3 févr. 2017, 14:05 UTC"


def test_a_definition_is_put_together_in_french(sablefish):
    assert statistic_definition(sablefish.objectives[0], Language.of("fr", sablefish)) == (
        "Part des années où la biomasse du stock reproducteur dépasse 0,4 × B_RMD, de 2017 à 2052. "
        "Moyenne des réplicats."
    )


def test_the_bundled_study_translates_its_texts_and_no_others(sablefish):
    texts = {sablefish.title, sablefish.description, sablefish.notice, sablefish.source, sablefish.stock.name}
    texts |= {each.label for each in (*sablefish.gears, *sablefish.indices, *sablefish.scenarios)}
    texts |= {each.name for each in (*sablefish.objectives, *sablefish.statistics)}
    texts |= {each.description for each in (*sablefish.scenarios, *sablefish.objectives, *sablefish.statistics)}
    texts |= {each.note for each in sablefish.with_further().procedures}
    assert {text for text, french in sablefish.translations["fr"].items() if french} == texts - {None}
