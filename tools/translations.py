"""Bring the French catalogue up to date with the messages in the code and the templates.

New messages get an empty entry, which is shown in English until it is filled in. Unused ones are dropped.
"""

import ast
import io
from collections.abc import Container, Iterator
from pathlib import Path
from typing import IO, Any

from babel.messages.catalog import Catalog
from babel.messages.extract import extract_from_file
from babel.messages.pofile import read_po, write_po

ROOT = Path(__file__).parent.parent
FRENCH = ROOT / "frontend/blackcod_frontend/translations/fr.po"

_KEYWORDS = {"_": None, "gettext": None, "N_": None, "ngettext": (1, 2)}
# Babel's own header has places for people and dates, which would change with every update.
_HEADER = r"""# Canadian French for blackcod. It is model-written, and no translator has reviewed it.
# `make translations` adds new messages and drops unused ones. Keep each {place} as it is.
# Put a no-break space before % and : and inside « ». The first of two forms is for 0 and 1.
msgid ""
msgstr ""
"Language: fr_CA\n"
"Plural-Forms: nplurals=2; plural=(n > 1);\n"
"MIME-Version: 1.0\n"
"Content-Type: text/plain; charset=utf-8\n"
"Content-Transfer-Encoding: 8bit\n"

"""


def _python(file: IO[bytes], keywords: Container[str], *_: Any, **__: Any) -> Iterator[tuple[Any, ...]]:
    """A Babel extractor. Babel's own does not look inside f-strings before Python 3.12."""
    calls = [node for node in ast.walk(ast.parse(file.read())) if isinstance(node, ast.Call)]
    for call in sorted(calls, key=lambda call: (call.lineno, call.col_offset)):
        name = getattr(call.func, "id", getattr(call.func, "attr", ""))
        if name in keywords:
            yield call.lineno, name, [each.value if isinstance(each, ast.Constant) else None for each in call.args], []


def extracted(root: Path = ROOT) -> Catalog:
    """Every marked message, with the files that use it."""
    catalog = read_po(io.StringIO(_HEADER))
    methods: dict[str, Any] = {"backend/**/*.py": _python, "frontend/**/*.html": "jinja2.ext:babel_extract"}
    for pattern, method in methods.items():
        for path in sorted(root.glob(pattern)):
            # Unless told otherwise, Jinja passes over a template that it cannot parse.
            for _, message, *_ in extract_from_file(method, path, _KEYWORDS, options={"silent": "false"}):
                catalog.add(message, locations=[(path.relative_to(root).as_posix(), 0)])
    return catalog


def updated(text: str, root: Path = ROOT) -> str:
    """A catalogue's text with today's messages, keeping the translations and remarks that it has."""
    known, catalog = read_po(io.StringIO(text), abort_invalid=True), extracted(root)
    for message in catalog:
        message.flags.clear()  # Babel takes the "% o" of "% of unfished" for a format
        if message.id and (old := known.get(message.id)) and old.id == message.id:
            message.string, message.user_comments = old.string, old.user_comments
            message.flags |= old.flags & {"fuzzy"}
    out = io.BytesIO()
    write_po(out, catalog, width=0, omit_header=True, include_lineno=False)
    return _HEADER + out.getvalue().decode().rstrip() + "\n"


def main() -> None:
    text = updated(FRENCH.read_text(encoding="utf-8"))
    FRENCH.write_text(text, encoding="utf-8")
    messages = [each for each in read_po(io.StringIO(text)) if each.id]
    missing = [each for each in messages if not each.string or not all(each.string)]
    print(f"{FRENCH.relative_to(ROOT)}: {len(messages)} messages, {len(missing)} to translate")


if __name__ == "__main__":
    main()
