"""Setting up a checkout, and building the Windows installer."""
