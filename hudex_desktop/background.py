"""Slow work off the event loop, for the UI, which may not import the engine."""

from hudex_engine.background import in_background

__all__ = ("in_background",)
