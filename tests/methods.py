"""Procedures of every method, and a plug-in that is really installed."""

import sys
from contextlib import contextmanager

from blackcod.study import plug_ins
from blackcod.study.procedure import Procedure
from blackcod.study.validation import validate

BY_DEFAULT = ("mark-recapture", "tag-returns", "survey-index")

PLUG_IN = """
import numpy as np

def trend(data, gain=0.5):
    survey = data.indices["survey"]
    survey = survey[~np.isnan(survey[:, 0])]
    return data.last_tac * (1 + gain * (survey[-1] / survey[-2] - 1))

def raises(data):
    return 1 / (data.year - 2025) ** 2

def nan(data):
    return np.where(data.indices["survey"][-1] > 0, np.nan, 1.0)

def answers(data, answer):
    return {"none": None, "text": "500", "negative": -1, "huge": 1e300, "table": data.catch, "ragged": [[1], 2]}[answer]

def exits(data):
    raise SystemExit(3)

def scribbles(data):
    data.catch[:] = 0

seen = []

def looks(data):
    seen.append(data)
    return 600
"""
_FUNCTIONS = ("trend", "raises", "nan", "answers", "exits", "scribbles", "looks", "absent")


def procedure_of(method, rule=None, limits=None, **settings):
    document = {"label": method, "assessment": {"method": method, **settings}}
    return validate(Procedure, document | {"rule": rule or {}, "limits": limits or {}})


@contextmanager
def installed(folder, source=PLUG_IN):
    """A distribution on the path, as pip would leave it. On leaving, the process forgets it, as a restart would."""
    record = folder / "my_rules-1.0.dist-info"
    record.mkdir(parents=True, exist_ok=True)
    (record / "METADATA").write_text("Metadata-Version: 2.1\nName: my-rules\nVersion: 1.0\n")
    points = "".join(f"{name} = my_rules:{name}\n" for name in _FUNCTIONS)
    (record / "entry_points.txt").write_text(f"[blackcod.procedures]\n{points}")
    (folder / "my_rules.py").write_text(source)
    sys.path.insert(0, str(folder))
    try:
        yield
    finally:
        sys.path.remove(str(folder))
        sys.path_importer_cache.pop(str(folder), None)
        sys.modules.pop("my_rules", None)
        plug_ins._loaded.clear()
