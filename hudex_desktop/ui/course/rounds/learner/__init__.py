"""What a learner sees of a round."""
