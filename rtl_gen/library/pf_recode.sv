// The same LLRs with every bit inverted on request, and then in OUT_WIDTH bits, which are no fewer.
module pf_recode #(
    parameter integer COUNT = 1,
    parameter integer WIDTH = 5,
    parameter integer OUT_WIDTH = 5,
    parameter [0:0] SIGN_MAGNITUDE = 0,
    parameter [0:0] INVERT = 0
) (
    input  wire [    COUNT*WIDTH-1:0] llr,
    output reg  [COUNT*OUT_WIDTH-1:0] recoded
);
  wire [COUNT*WIDTH-1:0] words = INVERT ? ~llr : llr;
  reg [COUNT*OUT_WIDTH-1:0] lanes;

  for (genvar i = 0; i < COUNT; i = i + 1) begin : lane
    wire [WIDTH-1:0] x = words[i*WIDTH+:WIDTH];
    wire [OUT_WIDTH-1:0] y = SIGN_MAGNITUDE ? {x[WIDTH-1], (OUT_WIDTH - 1)'(x[WIDTH-2:0])} : OUT_WIDTH'($signed(x));
    always_comb lanes[i*OUT_WIDTH+:OUT_WIDTH] = y;
  end

  always_comb recoded = lanes;
endmodule
