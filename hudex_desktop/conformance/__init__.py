"""A member's acceptance test: a test exchange, its cases, and the record. No Qt."""
