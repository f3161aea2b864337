"""The real assessments in ../shared, imported; and the study of the 2019 cycle."""

import csv
import gzip
import random
from functools import cache

import numpy as np

from blackcod.files.importing import ImportOptions, SourceFile, import_files
from blackcod.jobs.in_memory import run_in_memory
from blackcod.study.study import Study
from blackcod.study.validation import validate

GEARS = ("trap", "hook", "trawl", "standardized_survey", "stratified_survey")
REPORT_2016, DRAWS_2016 = "bc-2016/sableopmod.rep", "bc-2016/mcoutMSY_2016.dat"
REPORT_2018, DRAWS_2018 = "bc-2018/sableopmod.rep", "bc-2018/mcout_bak.dat"
SABLEFISH_SSO = "stock-synthesis/sablefish_2015_Report.sso.gz"
SIMPLE_SSO = "stock-synthesis/simple_small_Report.sso"


@cache
def content_of(shared, name):
    content = (shared / "realdata" / name).read_bytes()
    return gzip.decompress(content) if name.endswith(".gz") else content


@cache
def imported(shared, *names, **options):
    files = [SourceFile(name.partition("/")[2], (shared / "realdata" / name).read_bytes()) for name in names]
    return import_files(files, ImportOptions(**options))[1]


def import_contents(*contents, **options):
    files = [SourceFile(f"file{at}", content) for at, content in enumerate(contents, 1)]
    return import_files(files, ImportOptions(**options))[1]


def assert_runs(study):
    results, failures = run_in_memory(study.for_run(replicates=4))
    assert not failures
    assert np.isfinite([row.value for row in results.rows({each.name: each.weight for each in study.scenarios})]).all()
    return results


def damaged(content, count, targets=None, seed=1):
    """Copies of a file, each with a word or a line changed, among the lines at `targets`."""
    generator, lines = random.Random(seed), content.splitlines()
    odd = [b"", b"0", b"-1", b"2", b"0.5", b"1e300", b"-1e308", b"1e-300", b"1e9", b"nan", b"x", b"#", b"\xff", b"1 1"]
    for _ in range(count):
        at = generator.choice(targets or range(len(lines)))
        words = lines[at].split() or [b""]
        words[generator.randrange(len(words))] = generator.choice(odd)
        instead = generator.choice([[b" ".join(words)]] * 4 + [[], [lines[at]] * 2, [b""]])
        yield b"\n".join([*lines[:at], *instead, *lines[at + 1 :], b""])


def published_2019(shared):
    """The weighted table of the reference set, by procedure. Catches are in thousands of tonnes."""
    text = (shared / "realdata/bc-2018/hiRec_wtdTable_hiRecTuned.csv").read_text()
    return {row["Label"]: row for row in csv.DictReader(text.splitlines())}


def procedure_2019(label, harvest_rate, **changes):
    priors = {"u_msy_prior": {"mean": 0.055, "sd": 0.005}, "msy_prior": {"mean": 3400, "sd": 1600}}
    return {
        "label": label,
        "assessment": {"method": "production", **priors},
        "rule": {"max_harvest_rate": harvest_rate, "phase_in": {"years": 3, "start_rate": 0.079}},
        "limits": {"min_increase": 200},
    } | changes


def study_2019(shared, procedures=None, replicates=100):
    """Five scenarios of 100 draws with the settings of the 2019 cycle; by default, its noCap and NSL."""
    document = imported(shared, REPORT_2018, DRAWS_2018, gear_names=GEARS).study.written()
    shares = (0.4037, 0.5090, 0.0875, 0, 0)
    years = {"quantity": "spawning_biomass", "years": [2052, 2052], "direction": "higher"}
    at_the_end = years | {"summary": "share_above", "threshold": {"of": "b_msy"}}
    catch = {"quantity": "catch", "summary": "mean", "direction": "higher"}
    settings = {
        "replicates": replicates,
        "gears": [gear | {"share": share} for gear, share in zip(document["gears"], shares, strict=True)],
        "projection": {"last_year": 2052},
        "procedures": procedures or [procedure_2019("noCap", 0.0599), procedure_2019("NSL", 0.075, size_limit=0)],
        "objectives": [
            {"id": "p_end_above_bmsy", "name": "At the target in 2052", "priority": 1, "required": 0.5} | at_the_end,
            {"id": "avg_catch", "name": "Average catch", "priority": 2, "years": [2019, 2028]}
            | catch
            | {"over_replicates": "median"},
        ],
        "statistics": [{"id": "first_catch", "name": "Catch in 2019", "years": [2019, 2019]} | catch],
        "translations": {},
    }
    return validate(Study, document | settings)
