"""The estimators' choices, apart from the estimators so that a command's help need not import them."""

from typing import Literal

# The scatter about a curve: a constant SD, a constant CV, or normal in the logarithm.
Errors = Literal["constant", "proportional", "lognormal"]
Size = Literal["length", "weight"]
MaturityBy = Literal["age", "length"]
# The readings' mean, the age finally assigned, or unknown and summed over.
TrueAge = Literal["mean", "final", "latent"]
Unsexed = Literal["omit", "male", "female", "split"]
EmptyBins = Literal["nearest", "omit"]
Shape = Literal["logistic", "normal", "gamma"]
Family = Literal["normal", "square-root", "lognormal", "poisson", "tweedie", "gamma"]

# Of the hook-spacing correction, for sablefish: a hook about 1.06 m from the next counts as one.
HOOK_LIMIT, HOOK_RATE = 2.2, 0.57
