// The top module of the cocotb bench. Its inputs start at zero by their declarations, as in most plain
// benches. That start is no event, so it shows logic that waits for one. cocotb's own writes are all events.
module pf_bench;
  reg clk = 0, rst_n = 0, in_valid = 0;
  reg [`PF_LLR_BITS-1:0] in_llr = 0;

  // The bench reads the outputs inside the instance, at the widths that they have there.
  `PF_TOP decoder (.clk, .rst_n, .in_valid, .in_llr);
endmodule
