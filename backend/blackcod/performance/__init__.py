"""Statistics of the simulated series, their weighting over scenarios, and the ranking."""
