"""Limits on one member: its own controls (Market Rules II.5.4) and its throttle (II.5.13)."""
