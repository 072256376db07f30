"""Exam practice."""
