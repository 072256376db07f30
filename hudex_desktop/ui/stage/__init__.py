"""Drills, the demo and class scenarios, played on the real trading screen."""
