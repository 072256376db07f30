"""Trades that have been made: their cancellation, and OTC registration."""
