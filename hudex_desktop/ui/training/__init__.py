"""Exam practice, drills, class scenarios and the demo."""
