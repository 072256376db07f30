"""The tabs and windows from which an instructor runs rounds."""
