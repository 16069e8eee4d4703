// G over COUNT ordered pairs of sign-magnitude LLRs. The parameters are those of pf_ordered_g_lane.
module pf_ordered_g #(
    parameter integer COUNT = 1,
    parameter integer WIDTH = 6,
    parameter integer OUT_WIDTH = 6,
    parameter [0:0] KNOWN = 0,
    parameter [0:0] VALUE = 0,
    parameter [0:0] INVERTED = 0
) (
    input  wire [    COUNT*WIDTH-1:0] f,
    input  wire [COUNT*(WIDTH+1)-1:0] larger,
    input  wire [          COUNT-1:0] partial_sums,
    output reg  [COUNT*OUT_WIDTH-1:0] g
);
  wire [COUNT-1:0] sums;
  reg [COUNT*OUT_WIDTH-1:0] lanes;

  pf_reverse #(COUNT, 1) order (partial_sums, sums);

  for (genvar i = 0; i < COUNT; i = i + 1) begin : lane
    wire [OUT_WIDTH-1:0] y;
    pf_ordered_g_lane #(WIDTH, OUT_WIDTH, KNOWN, VALUE, INVERTED) unit (
        f[i*WIDTH+:WIDTH], larger[i*(WIDTH+1)+:WIDTH+1], sums[i], y
    );
    always_comb lanes[i*OUT_WIDTH+:OUT_WIDTH] = y;
  end

  always_comb g = lanes;
endmodule
