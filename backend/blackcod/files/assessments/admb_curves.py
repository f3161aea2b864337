"""The curves behind a report's life history. It prints only their values, whose six digits are too few to replay."""

from typing import Any

import numpy as np
from scipy.special import logit

from blackcod.compiled import Floats
from blackcod.files.assessments.findings import digits
from blackcod.study.curves import Curve, LogisticInAge, Power, VonBertalanffy

_PRINTED = 5.1e-6  # the most that six digits are out by, as a share of the value


def life_history(ages: range, length: Floats, weight: Floats, maturity: Floats) -> dict[str, Any]:
    """Length and weight are (sex, age). Each is a curve with round parameters if one gives it, and else a table."""
    x = np.array(ages, dtype=float)
    with np.errstate(all="ignore"):
        lengths = [_curve(VonBertalanffy, _growth(x, each), x, each) for each in length]
        sizes = [VonBertalanffy(**c).at(x) if isinstance(c, dict) else t for c, t in zip(lengths, length, strict=True)]
        weights = [_curve(Power, _allometry(size, each), size, each) for size, each in zip(sizes, weight, strict=True)]
        mature = _curve(LogisticInAge, _ogive(x, maturity), x, maturity)
    by_sex = [dict(zip(("female", "male"), each, strict=True)) for each in (lengths, weights)]
    return {"length": by_sex[0], "weight": by_sex[1], "maturity": mature}


def _line(x: Floats, y: Floats) -> Floats:
    """Slope and intercept, which are NaN where there is no line."""
    slope = np.sum((x - x.mean()) * (y - y.mean())) / np.sum((x - x.mean()) ** 2)
    return np.array([slope, y.mean() - slope * x.mean()])


def _growth(ages: Floats, length: Floats) -> dict[str, Any]:
    slope, intercept = _line(length[:-1], length[1:])  # a Ford-Walford plot
    l_inf = intercept / (1 - slope)
    l1 = l_inf + (length[0] - l_inf) * slope ** (1 - ages[0])
    return {"curve": "von-bertalanffy", "l1": l1, "l_inf": l_inf, "k": -np.log(slope)}


def _allometry(length: Floats, weight: Floats) -> dict[str, Any]:
    slope, intercept = _line(np.log(length), np.log(weight))
    return {"curve": "power", "a": np.exp(intercept), "b": slope}


def _ogive(ages: Floats, maturity: Floats) -> dict[str, Any]:
    telling = (maturity > 0) & (maturity < 0.99)
    slope, intercept = _line(ages[telling], logit(maturity[telling])) if telling.any() else (np.nan, np.nan)
    return {"curve": "logistic-age", "a50": -intercept / slope, "a95": (np.log(19) - intercept) / slope}


def _curve(kind: type[Curve], fitted: dict[str, Any], x: Floats, table: Floats) -> dict[str, Any] | list[float]:
    for places in (3, 4, 5, 6):
        rounded = {key: each if key == "curve" else float(f"{each:.{places}g}") for key, each in fitted.items()}
        try:
            if (abs(kind(**rounded).at(x) - table) <= _PRINTED * table).all():
                return rounded
        except ValueError:
            break
    return digits(table)
