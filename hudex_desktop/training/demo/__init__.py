"""A captioned tour that works the real screen on a seeded exchange."""
