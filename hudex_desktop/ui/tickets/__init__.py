"""The windows in which orders are entered and confirmed."""
