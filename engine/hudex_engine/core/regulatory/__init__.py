"""Position reports, position limits, and each member's register of short codes."""
