"""Settlement prices, and how each came about."""
