"""What a user describes: the stock, its history, scenarios, procedures and objectives."""
