"""Reading the finished results of another MSE from tidy tables."""
