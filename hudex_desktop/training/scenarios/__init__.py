"""Class scenarios on the desktop. The exchange itself plays and scores them."""
