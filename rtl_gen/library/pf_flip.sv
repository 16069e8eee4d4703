// A leaf's estimate in natural order: its hard decisions, with each enabled index flipped.
module pf_flip #(
    parameter integer COUNT = 4,
    parameter integer FLIPS = 1
) (
    input  wire [              COUNT-1:0] decisions,
    input  wire [FLIPS*$clog2(COUNT)-1:0] indices,
    input  wire [              FLIPS-1:0] enables,
    output wire [              COUNT-1:0] estimate
);
  localparam integer INDEX = $clog2(COUNT);
  reg [COUNT-1:0] flipped;
  integer i;

  always_comb begin
    flipped = decisions;
    for (i = 0; i < FLIPS; i = i + 1) flipped = flipped ^ ({{COUNT - 1{1'b0}}, enables[i]} << indices[i*INDEX+:INDEX]);
  end

  pf_reverse #(COUNT, 1) order (flipped, estimate);
endmodule
