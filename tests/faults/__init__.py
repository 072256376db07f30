"""A seeded simulation of crashes and lost connections. docs/faults.md is its manual."""
