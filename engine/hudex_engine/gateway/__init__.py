"""Sessions, and what each user may see and do. Private: programs use hudex_desktop.client."""

__all__ = ()
