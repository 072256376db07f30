"""The market sheet."""
