"""Benchmarks: `python -m benchmarks [name ...]`. Each public module here is one, and has a `run()`."""
