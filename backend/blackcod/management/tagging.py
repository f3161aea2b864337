"""Abundance from marks and biomass from tags. Each argument is one number, or an array by year or replicate."""

import numpy as np

from blackcod.compiled import Floats

_Count = Floats | float

# 0.9 survive being tagged and 0.93 keep the tag (Haist et al. 2001, section 7).
TAG_SURVIVAL = 0.837


def chapman(marked: _Count, examined: _Count, recaptured: _Count) -> Floats:
    """Abundance (ADF&G 2016, Eq. 1). It is finite with no recaptures, but then only a rough lower bound."""
    return np.asarray((marked + 1.0) * (examined + 1.0) / (recaptured + 1.0) - 1)


def chapman_variance(marked: _Count, examined: _Count, recaptured: _Count) -> Floats:
    """The variance of `chapman`. The memo's Eq. 2 has n for m in three places."""
    unmatched = (marked - recaptured) * (examined - recaptured)
    return np.asarray((marked + 1.0) * (examined + 1.0) * unmatched / ((recaptured + 1.0) ** 2 * (recaptured + 2.0)))


def tag_return_biomass(
    released: _Count, recovered: _Count, sorted_catch: _Count, reporting_rate: _Count, survival: _Count = TAG_SURVIVAL
) -> Floats:
    """Vulnerable biomass in the year after release, in the unit of the catch (Haist et al. 2001, Eq. 4).

    `sorted_catch` is the weight of all fish looked at for tags, kept or not. With no recoveries there is no
    estimate, so the caller must see to it that `recovered` is above 0.
    """
    return np.asarray(released * survival * sorted_catch * reporting_rate / recovered)
