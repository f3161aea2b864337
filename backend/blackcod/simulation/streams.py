"""Random numbers keyed by seed, purpose and replicate, and by nothing else."""

import hashlib

import numpy as np

from blackcod.compiled import Floats

# Replicates share a generator in pages of this many, since seeding one costs more than drawing from it.
_PAGE = 100


def standard_normal(seed: int, purpose: str, years: int, replicates: range) -> Floats:
    """Draws (year, replicate). Asking for more years or other replicates changes none of them."""
    stream = int.from_bytes(hashlib.sha256(purpose.encode()).digest()[:4], "big")
    pages = range(replicates.start // _PAGE, (replicates.stop - 1) // _PAGE + 1)
    generators = (np.random.Generator(np.random.PCG64([seed, stream, page])) for page in pages)
    draws = np.hstack([generator.standard_normal((years, _PAGE)) for generator in generators])
    first = replicates.start % _PAGE
    return np.ascontiguousarray(draws[:, first : first + len(replicates)])
