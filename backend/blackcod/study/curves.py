"""Inputs that vary with age: a constant, a table or a curve, for both sexes or for each."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Discriminator, Field, Tag, model_validator

from blackcod.errors import refuse
from blackcod.study.fields import Document, NonNegative, Number, Positive

Values = NDArray[np.float64]


def _logistic(distance: Values) -> Values:
    """One half at a distance of 0, and 0.95 at a distance of 1."""
    return np.asarray(1 / (1 + np.exp(np.minimum(-np.log(19) * distance, 700))))


class Curve(Document):
    """A function of age, or of mean length at age."""

    of_length: ClassVar[bool] = True

    def at(self, x: Values) -> Values:
        raise NotImplementedError


class VonBertalanffy(Curve):
    """Length in cm, from the length at age 1 (OM.2)."""

    of_length: ClassVar[bool] = False
    curve: Literal["von-bertalanffy"]
    l1: Positive
    l_inf: Positive
    k: Positive

    def at(self, x: Values) -> Values:
        return self.l_inf + (self.l1 - self.l_inf) * np.exp(-self.k * (x - 1))


class VonBertalanffyWeight(Curve):
    """Weight in kg, which is 0 until the age `t0`."""

    of_length: ClassVar[bool] = False
    curve: Literal["von-bertalanffy-weight"]
    w_inf: Positive
    k: Positive
    t0: Number
    exponent: Positive = 3

    def at(self, x: Values) -> Values:
        return np.asarray(self.w_inf * (-np.expm1(-self.k * np.maximum(x - self.t0, 0))) ** self.exponent)


class Power(Curve):
    """a × length^b: weight in kg (OM.3)."""

    curve: Literal["power"]
    a: Positive
    b: Number

    def at(self, x: Values) -> Values:
        return self.a * x**self.b


class LogisticInAge(Curve):
    """One half at age `a50`, and 0.95 at `a95` (OM.6)."""

    of_length: ClassVar[bool] = False
    curve: Literal["logistic-age"]
    a50: Number
    a95: Number

    @model_validator(mode="after")
    def _rises(self) -> Self:
        if self.a95 <= self.a50:
            raise refuse(f"{self.a95:g} is not above a50 ({self.a50:g}); raise it", "a95")
        return self

    def at(self, x: Values) -> Values:
        return _logistic((x - self.a50) / (self.a95 - self.a50))


class Logistic(Curve):
    """One half at length `l50`, and 0.95 at `l50 + step` (OM.4)."""

    curve: Literal["logistic"]
    l50: Number
    step: Positive

    def at(self, x: Values) -> Values:
        return _logistic((x - self.l50) / self.step)


class Normal(Curve):
    """A dome in length (OM.4)."""

    curve: Literal["normal"]
    mean: Number
    sd: Positive

    def at(self, x: Values) -> Values:
        return np.exp(-0.5 * ((x - self.mean) / self.sd) ** 2)


class Gamma(Curve):
    """A skewed dome in length, with a highest value of 1."""

    curve: Literal["gamma"]
    shape: Positive
    scale: Positive

    def at(self, x: Values) -> Values:
        logarithm = (self.shape - 1) * np.log(x) - x / self.scale
        return np.asarray(np.exp(logarithm - logarithm.max()))


def _form(value: Any) -> str:
    if isinstance(value, list | tuple):
        return "<table>"
    if isinstance(value, BySex) or (isinstance(value, Mapping) and {"female", "male"} & value.keys()):
        return "<by sex>"
    return "<curve>" if isinstance(value, Mapping | Curve) else "<constant>"


_Constant = Annotated[NonNegative, Tag("<constant>")]
_Table = Annotated[tuple[NonNegative, ...], Tag("<table>")]
_AnyCurve = Annotated[
    VonBertalanffy | VonBertalanffyWeight | Power | LogisticInAge | Logistic | Normal | Gamma,
    Field(discriminator="curve"),
    Tag("<curve>"),
]
OneSex = Annotated[_Constant | _Table | _AnyCurve, Discriminator(_form)]


class BySex(Document):
    """An input that differs between the sexes."""

    female: OneSex
    male: OneSex


AtAge = Annotated[_Constant | _Table | _AnyCurve | Annotated[BySex, Tag("<by sex>")], Discriminator(_form)]
