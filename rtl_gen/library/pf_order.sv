// F over COUNT pairs of sign-magnitude LLRs, with the rest of each ordered pair for pf_ordered_g.
module pf_order #(
    parameter integer COUNT = 1,
    parameter integer WIDTH = 6,
    parameter [0:0] INVERTED = 0,
    parameter [0:0] INVERT = 0
) (
    input  wire [  2*COUNT*WIDTH-1:0] llr,
    output reg  [    COUNT*WIDTH-1:0] f,
    output reg  [COUNT*(WIDTH+1)-1:0] larger
);
  reg [COUNT*WIDTH-1:0] f_lanes;
  reg [COUNT*(WIDTH+1)-1:0] larger_lanes;

  for (genvar i = 0; i < COUNT; i = i + 1) begin : lane
    wire [WIDTH-1:0] y;
    wire [  WIDTH:0] z;
    pf_order_lane #(WIDTH, INVERTED, INVERT) unit (llr[2*i*WIDTH+:WIDTH], llr[(2*i+1)*WIDTH+:WIDTH], y, z);
    always_comb f_lanes[i*WIDTH+:WIDTH] = y;
    always_comb larger_lanes[i*(WIDTH+1)+:WIDTH+1] = z;
  end

  always_comb f = f_lanes;
  always_comb larger = larger_lanes;
endmodule
