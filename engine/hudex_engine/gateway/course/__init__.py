"""Answers about a course. A learner is never told of another role, or of what is to come."""
