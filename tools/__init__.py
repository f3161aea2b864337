"""Tools for those who work on blackcod."""
