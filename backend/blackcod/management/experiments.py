"""All that a manager has to go by: landings and indices, and the results of any marking."""

from dataclasses import dataclass, field
from typing import NamedTuple

from blackcod.compiled import Floats
from blackcod.management.monitoring import Observations


class Recaptures(NamedTuple):
    """One year's mark-recapture experiment, in fish by replicate."""

    marked: Floats
    examined: Floats
    recaptured: Floats
    aged: Floats  # (replicate, sex, age), as counts or shares


class Returns(NamedTuple):
    """The tags of the year before that came back in one year, by replicate."""

    released: Floats
    returned: Floats
    sorted_catch: Floats  # tonnes looked at for tags, kept or not


@dataclass(frozen=True)
class Records:
    """Real or simulated. Experiments are by calendar year."""

    observations: Observations
    recaptures: dict[int, Recaptures] = field(default_factory=dict)
    returns: dict[int, Returns] = field(default_factory=dict)

    @property
    def replicates(self) -> int:
        return int(self.observations.catch.shape[1])
