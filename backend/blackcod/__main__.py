"""`python -m blackcod`."""

from blackcod.cli import main

main()
