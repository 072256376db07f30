"""Class scenarios: what they consist of, and how their text is read."""
