// What each bit of a leaf costs if it is set to BIT: its magnitude where the hard decision disagrees.
module pf_penalty #(
    parameter integer COUNT = 1,
    parameter integer WIDTH = 5,
    parameter [0:0] BIT = 0
) (
    input  wire [      COUNT-1:0] decisions,
    input  wire [COUNT*WIDTH-1:0] magnitudes,
    output reg  [COUNT*WIDTH-1:0] penalties
);
  integer i;

  always_comb
    for (i = 0; i < COUNT; i = i + 1)
      penalties[i*WIDTH+:WIDTH] = magnitudes[i*WIDTH+:WIDTH] & {WIDTH{decisions[i] != BIT}};
endmodule
