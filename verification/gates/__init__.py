"""A compiled, event-driven gate-level simulator that counts toggles. Its netlist reader also serves sign-off."""
