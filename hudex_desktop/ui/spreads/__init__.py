"""Pairs of contracts: their sheet, their ticket and their chart."""
