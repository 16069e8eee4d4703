// Loads the registers of one path, unless it is dropped.
module pf_live_load (
    input  wire load,
    input  wire live,
    output wire enable
);
  assign enable = load & live;
endmodule
