"""Caps on each fishery's releases, with overages taken off its later quotas."""

import numpy as np

from blackcod.compiled import Floats
from blackcod.study.procedure import ReleaseCap
from blackcod.study.system import FisherySystem


class ReleaseAccounts:
    """Each gear's account for each of the coming years, in a block of replicates. They open at 0."""

    def __init__(self, cap: ReleaseCap, system: FisherySystem, replicates: int) -> None:
        shares = cap.shares or {gear.name: gear.share for gear in system.fisheries}
        whole = sum(shares.values())
        self._capped = np.array([[name in shares] for name in system.gear_names])
        self._caps = np.array([[cap.tonnes * shares.get(name, 0) / whole] for name in system.gear_names])
        # By year, in a ring.
        self._accounts = np.zeros((cap.years, len(system.gears), replicates))
        self._now = 0

    def quotas(self, allotted: Floats) -> Floats:
        """What is left of each gear's part of the TAC, as (gear, replicate). An account below 0 adds nothing."""
        return np.asarray(np.maximum(allotted - np.maximum(self._accounts[self._now], 0), 0))

    def settle(self, releases: Floats) -> None:
        """Close the year, and spread its releases less the caps evenly over the years to come."""
        self._accounts[self._now] = 0
        self._accounts += self._capped * (releases - self._caps) / len(self._accounts)
        self._now = (self._now + 1) % len(self._accounts)
