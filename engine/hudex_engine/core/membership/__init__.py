"""Members, their users, logins and sanctions."""
