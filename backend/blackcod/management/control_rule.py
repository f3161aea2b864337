"""From a belief to a harvest rate (H2), and from that to a TAC (H3 and H3a)."""

import numpy as np

from blackcod.compiled import Floats, kernel
from blackcod.management.assessment import Belief
from blackcod.study.procedure import Procedure


@kernel
def ramp(belief: Belief, fixed: float, estimated: float, lower: float, upper: float, rate: Floats) -> None:
    """The target harvest rate. Its highest value is `fixed` + `estimated` × the assessment's U_MSY."""
    for each in range(rate.size):
        highest = fixed + estimated * belief.u_msy[each]
        biomass, b_msy = belief.biomass[each], belief.b_msy[each]
        if biomass >= upper * b_msy:
            rate[each] = highest
        elif biomass <= lower * b_msy:
            rate[each] = 0.0
        else:
            rate[each] = highest * (biomass / b_msy - lower) / (upper - lower)


@kernel
def limit_tac(belief: Belief, rate: Floats, limits: tuple[float, float, float, float], tac: Floats) -> None:
    """Replace last year's TAC with this year's. A failed assessment keeps it; the floor and cap always hold.

    `limits` are the floor, cap, smallest increase and largest change.
    """
    floor, cap, min_increase, max_change = limits
    for each in range(tac.size):
        last, advice = tac[each], min(max(floor, rate[each] * belief.biomass[each]), cap)
        if belief.failed[each] or last < advice < last + min_increase:
            advice = last
        # A share of nothing is nothing, so a closed fishery could otherwise never reopen.
        if last > 0:
            advice = min(max(advice, last * (1 - max_change)), last * (1 + max_change))
        tac[each] = min(max(floor, advice), cap)


class ControlRule:
    """A procedure's decisions over a block of replicates."""

    def __init__(self, procedure: Procedure, last_tac: float, replicates: int) -> None:
        self._rule, limits = procedure.rule, procedure.limits
        cap, max_change = (np.inf if each is None else float(each) for each in (limits.cap, limits.max_change))
        self._limits = (float(limits.floor), cap, float(limits.min_increase), max_change)
        self.target_harvest_rate = np.zeros(replicates)
        self.tac = np.full(replicates, last_tac)

    def set_tac(self, belief: Belief, years_in_force: int) -> None:
        rule = self._rule
        fixed, estimated = (0.0, 1.0) if rule.max_harvest_rate == "estimated" else (rule.max_harvest_rate, 0.0)
        if rule.phase_in and years_in_force < rule.phase_in.years - 1:
            done = years_in_force / (rule.phase_in.years - 1)
            fixed, estimated = done * fixed + (1 - done) * rule.phase_in.start_rate, done * estimated
        ramp(belief, fixed, estimated, float(rule.lower), float(rule.upper), self.target_harvest_rate)
        limit_tac(belief, self.target_harvest_rate, self._limits, self.tac)
