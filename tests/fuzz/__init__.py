"""Fuzzes the parsers: each gives a result or a clear error. See docs/faults.md."""
