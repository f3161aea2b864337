"""Fitting the operating model to a stock's data (Cox et al. 2023, L.1 to L.23), and the uncertainty of that fit."""
