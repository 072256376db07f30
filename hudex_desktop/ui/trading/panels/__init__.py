"""The blotters around the sheet."""
