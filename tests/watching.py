"""Watching which blocks the real engine computes, and holding or breaking some of them."""

import threading

from blackcod.jobs import cells
from tests.servers import PATIENCE


class Watch:
    """`computed` lists (scenario, procedure, replicates). Cells in `broken` raise, and procedures in `held` wait."""

    def __init__(self, monkeypatch):
        self.computed, self.broken, self.held = [], set(), set()
        self.holding, self._released = threading.Event(), threading.Event()
        self._simulate = cells.simulate
        # A remembered model keeps the scenario's name from the study that first needed it.
        cells._models.clear()
        monkeypatch.setattr(cells, "simulate", self._watched)

    def release(self):
        self._released.set()

    def taken(self):
        """What was computed since this was last asked, in a fixed order."""
        blocks, self.computed = self.computed, []
        return sorted(blocks, key=lambda block: (*block[:2], block[2].start))

    def _watched(self, model, procedure, seed, replicates, **options):
        if procedure.label in self.held:
            self.holding.set()
            assert self._released.wait(PATIENCE)
        if (model.scenario.name, procedure.label) in self.broken:
            raise FloatingPointError("broken on purpose")
        self.computed.append((model.scenario.name, procedure.label, replicates))
        return self._simulate(model, procedure, seed, replicates, **options)
