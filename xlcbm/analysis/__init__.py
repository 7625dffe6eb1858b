"""Decisions from a probability table and costs."""
