"""The dialogs for hosting a session and for joining one."""
