"""The FIX 4.4 gateway. docs/fix.md has its rules of engagement."""

# The shelf of the annex that has each user's sequence numbers.
SESSIONS = "fix_sessions"
