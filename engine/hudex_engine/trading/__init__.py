"""The deterministic core. Private: programs use hudex_desktop.client."""

__all__ = ()
