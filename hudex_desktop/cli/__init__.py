"""The hudex command. Private: programs use hudex_desktop.client."""

__all__ = ()
