"""Files that the user saves: tables and reports."""
