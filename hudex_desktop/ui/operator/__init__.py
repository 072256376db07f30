"""The operator's controls and console."""
