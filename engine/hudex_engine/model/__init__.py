"""The exchange's vocabulary. Private: programs use hudex_desktop.client."""

__all__ = ()
