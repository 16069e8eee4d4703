"""The checks that a netlist and its layout must pass: equivalence, LVS and the foundry's DRC."""

from flow.signoff.checks import Checked, read_signoff, signoff_steps

__all__ = ["Checked", "read_signoff", "signoff_steps"]
