"""The FIX 4.4 gateway. docs/fix.md has its rules of engagement."""
