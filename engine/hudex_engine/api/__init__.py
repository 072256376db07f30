"""The public contract: commands, updates, replies and the ids of messages."""
