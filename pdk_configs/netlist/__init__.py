"""Gate netlists: their nets, structural Verilog, and the binding of cells to a library's pins."""
