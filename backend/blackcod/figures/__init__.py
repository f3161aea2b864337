"""Figures and tables of results: first as typed records, and then as Plotly figures."""
