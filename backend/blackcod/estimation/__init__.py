"""Fitting to real data."""
