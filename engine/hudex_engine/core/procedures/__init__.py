"""A request, a deadline, a decision and a notice: `case` is the mechanism, the rest use it."""
