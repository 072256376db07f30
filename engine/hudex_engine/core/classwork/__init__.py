"""A class's exams, its homework and its learners' real names."""
