"""The exam window."""
