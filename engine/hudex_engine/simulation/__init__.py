"""Simulated members and prices. Private: programs use hudex_desktop.client."""

__all__ = ()
