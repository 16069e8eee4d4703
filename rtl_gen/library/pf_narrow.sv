// COUNT LLRs, saturated to fewer bits. The parameters are those of pf_narrow_lane.
module pf_narrow #(
    parameter integer COUNT = 1,
    parameter integer WIDTH = 6,
    parameter integer OUT_WIDTH = 5,
    parameter [0:0] SIGN_MAGNITUDE = 0,
    parameter [0:0] INVERTED = 0
) (
    input  wire [    COUNT*WIDTH-1:0] llr,
    output reg  [COUNT*OUT_WIDTH-1:0] narrow
);
  reg [COUNT*OUT_WIDTH-1:0] lanes;

  for (genvar i = 0; i < COUNT; i = i + 1) begin : lane
    wire [OUT_WIDTH-1:0] y;
    pf_narrow_lane #(WIDTH, OUT_WIDTH, SIGN_MAGNITUDE, INVERTED) unit (llr[i*WIDTH+:WIDTH], y);
    always_comb lanes[i*OUT_WIDTH+:OUT_WIDTH] = y;
  end

  always_comb narrow = lanes;
endmodule
