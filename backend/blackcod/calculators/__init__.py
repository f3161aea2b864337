"""Calculators: one definition gives a command, a route, a page and a Python function.

`--help` imports this package, so its modules import NumPy and all that is heavier inside their functions.
"""
