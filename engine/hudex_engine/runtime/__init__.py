"""The parts of a running exchange: its clock, its commits and its grace after a crash. Private."""

__all__ = ()
