"""Endless questions with fresh numbers. An exchange acts each out, and so answers it."""
