// Passes the clock's high half after each edge at which `enable` is high. Map it to the library's clock gate.
(* inline *)
module pf_clock_gate (
    input  wire clk,
    input  wire enable,
    output wire pulse
);
  reg armed;

  always_latch if (!clk) armed = enable;

  assign pulse = clk & armed;
endmodule
