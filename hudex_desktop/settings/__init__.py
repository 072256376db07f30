"""The user's data folder and preferences, without Qt."""
