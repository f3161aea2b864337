"""What is kept of a simulation: yearly series of every replicate."""

import numpy as np
from numpy.typing import NDArray

# Raise this with any change that alters results, so that stored cells are not reused.
ENGINE_VERSION = 1

TRUTH = ("spawning_biomass", "legal_biomass", "recruitment", "harvest_rate", "catch", "releases", "tac")
BELIEFS = (
    "estimated_biomass",
    "estimated_b_msy",
    "estimated_u_msy",
    "target_harvest_rate",
    "assessment_failed",
)
SERIES = TRUTH + BELIEFS

# (year, replicate). Seven digits are ample, and halve what is stored. They also round the solved landings
# to the TAC, so that a catch at a floor does not count as above it.
Values = NDArray[np.float32]
