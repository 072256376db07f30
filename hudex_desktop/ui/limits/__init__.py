"""A member's own limits, and the supervisors who set them."""
