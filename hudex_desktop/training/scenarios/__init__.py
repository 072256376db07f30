"""Scenarios that an instructor plays to a class, through an operator's client alone."""
