"""The network server. Private: programs use its protocol, or hudex_desktop.client."""

__all__ = ()
