"""Hosting a session, and joining one."""
