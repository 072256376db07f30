"""Rounds of class scenarios, which the exchange plays by its own clock, scores and keeps."""
