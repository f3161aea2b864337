"""A run's life: split into blocks, compute, save, and report progress."""
