"""Files that users bring. Private: programs use hudex_desktop.client."""

__all__ = ()
