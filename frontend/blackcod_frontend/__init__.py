"""Templates, styles, scripts and translations of the dashboard."""
