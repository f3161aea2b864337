"""`blackcod assess production`."""

import json

import numpy as np
import pytest

from blackcod.files.delimited import csv_text

NAMES = ["u_msy", "msy", "b_msy", "forecast_biomass", "objective"]
PRIORS = ["--u-msy-prior", 0.07, 0.005, "--msy-prior", 3400, 1600]
FEW = "year,catch,index\n2001,10,5\n2002,30,4\n2003,30,3\n2004,20,2.5\n2005,10,2.6\n"


@pytest.fixture
def table(sablefish, tmp_path):
    """The bundled landings, summed, beside the bundled indices."""
    columns = [sablefish.landings().sum(axis=1), *map(sablefish.observations, sablefish.indices)]
    rows = zip(sablefish.history.years, *(column.tolist() for column in columns), strict=True)
    path = tmp_path / "sablefish.csv"
    path.write_text(csv_text(["year", "catch", "trap", "standardized", "stratified"], rows))
    return path


def fitted(blackcod, path, *options):
    status, out, err = blackcod("assess", "production", path, *options, "--format", "json")
    assert status == 0, err
    return json.loads(out)


@pytest.mark.parametrize(
    ("prior", "optimum"),
    [
        ((0.07, 0.005), [0.070146, 3181.14, 45_350, 27_467, 110.36775]),
        ((0.08, 0.04), [0.085792, 3382.45, 39_426, 23_463, 110.30415]),
    ],
)
def test_the_sablefish_optima(blackcod, table, prior, optimum):
    fit = fitted(blackcod, table, "--u-msy-prior", *prior, "--msy-prior", 3400, 1600)
    assert [round(fit[name], places) for name, places in zip(NAMES, (6, 2, 0, 0, 5), strict=True)] == optimum
    assert fit["warnings"] == []


def test_albacore(blackcod, shared):
    path = shared / "realdata/surplus-production/south_atlantic_albacore.csv"
    fit = fitted(blackcod, path, "--no-priors", "--observation-share", 1)
    assert (2 * fit["u_msy"], 2 * fit["b_msy"], fit["msy"]) == pytest.approx((0.31972, 243.37, 19.453), rel=0.002)


def test_lobster(blackcod, shared):
    """Its likelihood is too flat to fix the parameters. E2.10 differs from it by a constant."""
    path = shared / "realdata/surplus-production/nz_rock_lobster.csv"
    fit, values = fitted(blackcod, path, "--no-priors", "--observation-share", 1), 46
    assert fit["objective"] + values / 2 * np.log(2 * np.pi * np.e / values) == pytest.approx(-7.1913, abs=0.001)


def test_the_three_formats_agree(blackcod, table):
    fit = fitted(blackcod, table, *PRIORS)
    header, row = blackcod("assess", "production", table, *PRIORS, "--format", "csv").out.splitlines()
    assert dict(zip(header.split(","), map(float, row.split(",")), strict=True)) == {name: fit[name] for name in NAMES}
    _, out, err = blackcod("assess", "production", table, *PRIORS)
    assert "3,181.14" in out
    assert "the indices are trap, standardized, stratified" in err


def test_a_table_from_a_french_spreadsheet_gives_the_same_fit(blackcod, table, tmp_path):
    other = tmp_path / "french.csv"
    other.write_text(table.read_text().replace(",", ";").replace(".", ",").title(), "utf-16", newline="\r\n")
    assert fitted(blackcod, other, *PRIORS) == fitted(blackcod, table, *PRIORS)


def test_a_prior_in_another_unit_brings_a_warning(blackcod, table):
    assert "same unit" in blackcod("assess", "production", table, "--msy-prior", 3.4, 1.6).err


def test_data_that_determine_nothing_are_not_passed_off_as_a_fit(blackcod, tmp_path):
    path = tmp_path / "rising.csv"
    path.write_text(csv_text(["year", "catch", "index"], [(2000 + n, 100, 1 + n) for n in range(20)]))
    status, out, err = blackcod("assess", "production", path, "--no-priors", "--observation-share", 1)
    assert (status, out) == (1, "")
    assert "error: The fit did not converge" in err
    assert "warning: The fit ran to a limit" in blackcod("assess", "production", path, "--no-priors").err


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (FEW, [], "give either priors"),
        (FEW, ["--no-priors", *PRIORS], "give either priors"),
        (FEW, ["--u-msy-prior", 7, 1], "--u-msy-prior mean: 7 is above 1; for 7%, write 0.07"),
        (FEW, ["--no-priors", "--observation-share", 0], "--observation-share: 0.0 is too small"),
        (FEW, ["--no-priors", "--observation-share", "nan"], "--observation-share: is not a finite number"),
        (FEW.replace("catch", "landed"), ["--no-priors"], "data.csv: catch: has no column catch"),
        (FEW.replace("2005", "2006"), ["--no-priors"], "data.csv: year: the years have a gap at 2005"),
        (FEW.replace("2002,30", "2002,"), ["--no-priors"], "data.csv: catch: catch has no value in 2002"),
        (FEW.replace("2.5", "0"), ["--no-priors"], "data.csv: index: index is 0 in 2004"),
        (FEW.replace("2.5", ""), ["--no-priors"], "data.csv: index: no index has 5 values"),
    ],
)
def test_wrong_input(blackcod, tmp_path, text, options, words):
    (tmp_path / "data.csv").write_text(text)
    status, out, err = blackcod("assess", "production", tmp_path / "data.csv", *options)
    assert (status, out) == (2, "")
    assert words in err
