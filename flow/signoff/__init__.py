"""The checks that a netlist and its layout must pass: equivalence, LVS and the foundry's DRC."""
