"""Random numbers keyed by seed, purpose and replicate, and by nothing else."""

import hashlib

import numpy as np
from numpy.typing import NDArray

from blackcod.compiled import Floats

# Replicates share a generator in pages of this many, since seeding one costs more than drawing from it.
_PAGE = 100


def standard_normal(seed: int, purpose: str, years: int, replicates: range) -> Floats:
    """Draws (year, replicate). Asking for more years or other replicates changes none of them."""
    draws = np.hstack([each.standard_normal((years, _PAGE)) for each in _generators(seed, purpose, replicates)])
    return np.ascontiguousarray(draws[:, _within_pages(replicates)])


def random_bytes(seed: int, purpose: str, years: int, replicates: range, each: int) -> NDArray[np.uint8]:
    """Draws (year, replicate, `each`), keyed in the same way, for where many coarse ones are needed."""
    shape = (years, _PAGE, each)
    draws = [page.integers(256, size=shape, dtype=np.uint8) for page in _generators(seed, purpose, replicates)]
    return np.hstack(draws)[:, _within_pages(replicates)]


def _generators(seed: int, purpose: str, replicates: range) -> list[np.random.Generator]:
    stream = int.from_bytes(hashlib.sha256(purpose.encode()).digest()[:4], "big")
    pages = range(replicates.start // _PAGE, (replicates.stop - 1) // _PAGE + 1)
    return [np.random.Generator(np.random.PCG64([seed, stream, page])) for page in pages]


def _within_pages(replicates: range) -> slice:
    return slice(replicates.start % _PAGE, replicates.start % _PAGE + len(replicates))
