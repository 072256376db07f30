"""Market makers: their duties, discounts and penalties (Market Rules II.4)."""
