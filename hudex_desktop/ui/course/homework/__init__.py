"""Drills as homework: the instructor's tab, and the learner's list."""
