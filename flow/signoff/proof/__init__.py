"""The parts of the proof that a netlist equals its RTL. `flow.signoff.equivalence` puts them together."""
