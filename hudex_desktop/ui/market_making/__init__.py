"""A market maker's agreement, how it is kept, and what that brings."""
