"""Robots that play the roles of a class scenario which no learner has."""
