"""What follows from trades. Private: programs use hudex_desktop.client."""

__all__ = ()
