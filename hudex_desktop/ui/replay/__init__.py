"""A past day on the trading screen."""
