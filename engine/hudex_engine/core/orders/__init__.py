"""Orders: the checks before a trade, the book and matching."""
