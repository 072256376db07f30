"""The engine's way to write a file, for the screen, which may not import the engine."""

from engine.store.files import replace_file

__all__ = ("replace_file",)
