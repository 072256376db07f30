"""The charts around the sheet."""
