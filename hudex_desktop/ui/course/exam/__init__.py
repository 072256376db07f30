"""The class exam: setting it, sitting it, and its results."""
