"""Filling in the templates, for pages and reports alike."""

import re
from functools import cache
from importlib import resources
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from blackcod.language.catalog import NAMES, Language
from blackcod.language.definitions import procedure_description, scenario_title, statistic_definition
from blackcod.language.measures import QUANTITIES
from blackcod.language.stress import stress_sentences
from blackcod.performance.ranking import verdict_on
from blackcod.version import __version__

STATIC = Path(str(resources.files("blackcod_frontend"))) / "static"


def plotly_script() -> Path:
    spec = find_spec("plotly")
    assert spec is not None
    return Path(str(spec.origin)).parent / "package_data" / "plotly.min.js"


def inline_styles(names: tuple[str, ...]) -> Markup:
    """Style sheets, for a file that opens offline."""
    return Markup("\n".join((STATIC / "css" / f"{name}.css").read_text("utf-8") for name in names))


@cache
def inline_scripts(name: str) -> list[Markup]:
    """Plotly and one script of ours, without the sequences that would end a script element early or late."""
    sources = (path.read_text("utf-8") for path in (plotly_script(), STATIC / "js" / f"{name}.js"))
    return [Markup(re.sub(r"(?i)<(?=!--|/?script)", r"\\x3C", source)) for source in sources]


def _breakable(label: str) -> Markup:
    """A label that a narrow column may break after its underscores."""
    return Markup("_<wbr>").join(label.split("_"))


_templates = Environment(
    loader=PackageLoader("blackcod_frontend"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
_templates.filters["breakable"] = _breakable
_templates.globals.update(
    map=map,
    zip=zip,
    stress_sentences=stress_sentences,
    version=__version__,
    verdict_on=verdict_on,
    language_names=NAMES,
    quantities=QUANTITIES,
    procedure_description=procedure_description,
    scenario_title=scenario_title,
    statistic_definition=statistic_definition,
)


def render(template: str, language: Language, **context: Any) -> str:
    words = {"language": language, "_": language.gettext, "ngettext": language.ngettext}
    return _templates.get_template(template).render(**words, **context)
