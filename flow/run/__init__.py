"""One run: its plan, progress, supervision and outcome."""
