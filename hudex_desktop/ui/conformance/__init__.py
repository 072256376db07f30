"""The acceptance test on the desktop."""
