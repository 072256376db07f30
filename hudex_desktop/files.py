"""The engine's way to write a file, for the screen, which may not import the hudex_engine."""

from hudex_engine.files import in_turn, is_exchange, replace_file

__all__ = ("in_turn", "is_exchange", "replace_file")
