// As pf_input, for a port in any order. SOURCES is as for pf_gather.
module pf_mapped_input #(
    parameter integer COUNT = 8,
    parameter integer WIDTH = 5,
    parameter [0:0] SIGN_MAGNITUDE = 0,
    parameter [16*COUNT-1:0] SOURCES = 0
) (
    input  wire [COUNT*WIDTH-1:0] channel,
    output reg  [COUNT*WIDTH-1:0] llr
);
  wire [COUNT*WIDTH-1:0] ordered;
  reg  [COUNT*WIDTH-1:0] lanes;

  pf_gather #(COUNT, COUNT, WIDTH, SOURCES) order (channel, ordered);

  for (genvar i = 0; i < COUNT; i = i + 1) begin : lane
    wire [WIDTH-1:0] y;
    pf_input_lane #(WIDTH, SIGN_MAGNITUDE) unit (ordered[i*WIDTH+:WIDTH], y);
    always_comb lanes[i*WIDTH+:WIDTH] = y;
  end

  always_comb llr = lanes;
endmodule
