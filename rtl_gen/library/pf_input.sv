// The channel LLRs, clamped and put in the decoder's own order and number format.
module pf_input #(
    parameter integer COUNT = 8,
    parameter integer WIDTH = 5,
    parameter [0:0] SIGN_MAGNITUDE = 0
) (
    input  wire [COUNT*WIDTH-1:0] channel,
    output reg  [COUNT*WIDTH-1:0] llr
);
  wire [COUNT*WIDTH-1:0] reversed;
  reg  [COUNT*WIDTH-1:0] lanes;

  pf_reverse #(COUNT, WIDTH) order (channel, reversed);

  for (genvar i = 0; i < COUNT; i = i + 1) begin : lane
    wire [WIDTH-1:0] y;
    pf_input_lane #(WIDTH, SIGN_MAGNITUDE) unit (reversed[i*WIDTH+:WIDTH], y);
    always_comb lanes[i*WIDTH+:WIDTH] = y;
  end

  always_comb llr = lanes;
endmodule
