"""Exam practice without Qt: the question bank, generated questions and learners' progress."""
