"""A member's hedge book: what it has sold or will produce outside the exchange."""
