"""Positions, variation margin, cascading and delivery."""
