"""What each delivery is worth, and the news and day-ahead prices that go with it.

These are model values in floating point, in cents. They are rounded before any order or event.
"""
