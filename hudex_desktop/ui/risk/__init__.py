"""Money and risk: profit, margin, collateral, margin calls and the hedge book."""
