"""Estimates with standard errors and 95% intervals."""

from collections.abc import Callable
from typing import Self, SupportsFloat

import numpy as np
from scipy.special import ndtri, stdtrit

from blackcod.study.curves import Values
from blackcod.study.fields import Document

TAILS = (0.025, 0.975)


def critical(degrees_of_freedom: float = np.inf) -> float:
    """How many standard errors a 95% interval reaches on each side."""
    return float(ndtri(TAILS[1]) if np.isinf(degrees_of_freedom) else stdtrit(degrees_of_freedom, TAILS[1]))


class Interval(Document):
    """A 95% interval."""

    lower: float
    upper: float


class Parameter(Document):
    """An estimate with its 95% interval. One that was fixed, or that the data do not bound, has only a value."""

    value: float
    std_error: float | None = None
    lower: float | None = None
    upper: float | None = None

    @classmethod
    def normal(cls, value: float, std_error: float, degrees_of_freedom: float = np.inf) -> Self:
        reach = critical(degrees_of_freedom) * std_error
        return cls(value=value, std_error=std_error, lower=value - reach, upper=value + reach)

    @classmethod
    def positive(cls, value: float, std_error: float, degrees_of_freedom: float = np.inf) -> Self:
        """With an interval that is symmetric in the logarithm."""
        factor = np.exp(min(critical(degrees_of_freedom) * std_error / value, 50))
        return cls(value=value, std_error=std_error, lower=value / factor, upper=value * factor)


def derivative(function: Callable[[Values], Values], at: Values, step: float = 1e-5) -> Values:
    """By central differences, (output, input)."""
    return np.array([(function(at + move) - function(at - move)) / (2 * step) for move in step * np.eye(at.size)]).T


def std_errors(gradients: Values, covariance: Values) -> Values:
    """Of quantities whose gradients are the rows, by the delta method."""
    return np.asarray(np.sqrt(np.maximum(((gradients @ covariance) * gradients).sum(axis=-1), 0)))


def inverse(information: Values) -> Values | None:
    """The covariance, or None where some combination of the parameters is not determined."""
    diagonal = np.diag(information)
    if not (np.isfinite(information).all() and (diagonal > 1e-200).all()):
        return None
    scale = np.outer(np.sqrt(diagonal), np.sqrt(diagonal))
    values, vectors = np.linalg.eigh(information / scale)
    return (vectors / values) @ vectors.T / scale if values[0] > 1e-11 else None


def digits(value: SupportsFloat) -> float:
    """Six digits, as a study holds an estimate."""
    return float(f"{float(value):.6g}")
