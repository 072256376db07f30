"""A class scenario, for its instructor and its learners."""
