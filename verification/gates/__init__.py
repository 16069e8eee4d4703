"""A compiled, event-driven gate-level simulator, whose netlist reader also serves sign-off."""
