"""The files that the exchange hands out, made from its journal. Private."""

__all__ = ()
