"""The clock, phases, listings, halts, notices and the rulebook's figures."""
