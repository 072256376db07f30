"""A round looked back on, on the screen and as a PDF."""
