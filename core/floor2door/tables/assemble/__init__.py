"""Typed tables to a Problem, checking them against each other."""
