// In place of a pf_register, where `d` holds for a cycle after the edge that loads it.
// The latches are open in the first half of that cycle, so `q` changes just when a flip-flop's would.
module pf_latch #(
    parameter integer WIDTH = 1
) (
    input  wire             clk,
    input  wire             enable,
    input  wire [WIDTH-1:0] d,
    output reg  [WIDTH-1:0] q
);
  wire pulse;

  pf_clock_gate gate (clk, enable, pulse);

  always_latch if (pulse) q = d;
endmodule
