"""Reports, and the position report editor."""
