"""A class's exams as a desktop sees them."""
