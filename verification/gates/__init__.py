"""A compiled, event-driven gate-level simulator."""
