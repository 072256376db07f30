"""The SQLite journal. Private: programs use hudex_desktop.client."""

__all__ = ()
