"""Running a server and managing its users, for the desktop and the command line. No Qt."""
