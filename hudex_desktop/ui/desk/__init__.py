"""The screen's link to an exchange, and the parts that every feature builds on it."""
