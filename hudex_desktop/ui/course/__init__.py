"""A course: the instructor's window, and what the learners see of it."""
