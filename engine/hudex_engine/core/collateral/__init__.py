"""Initial margin, collateral, margin calls and default (Market Rules II.3.3.2 and III.15)."""
