"""The world outside a simulated market: its curve, its news and the operator's directions."""
