"""The Qt desktop. Private: programs use hudex_desktop.client."""

__all__ = ()
