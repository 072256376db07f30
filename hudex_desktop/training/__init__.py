"""Exam questions, drills and scenarios, without Qt."""
