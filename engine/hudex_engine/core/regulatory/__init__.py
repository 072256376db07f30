"""Position reports and position limits."""
