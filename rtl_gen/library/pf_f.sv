// F over COUNT pairs of two's complement LLRs.
module pf_f #(
    parameter integer COUNT = 1,
    parameter integer WIDTH = 6
) (
    input  wire [2*COUNT*WIDTH-1:0] llr,
    output reg  [  COUNT*WIDTH-1:0] f
);
  // Here and in the other vector modules, `lanes` gathers the results so that an event-driven
  // simulator wakes the readers of the output once, not once a lane.
  reg [COUNT*WIDTH-1:0] lanes;

  for (genvar i = 0; i < COUNT; i = i + 1) begin : lane
    wire [WIDTH-1:0] y;
    pf_f_lane #(WIDTH) unit (llr[2*i*WIDTH+:WIDTH], llr[(2*i+1)*WIDTH+:WIDTH], y);
    always_comb lanes[i*WIDTH+:WIDTH] = y;
  end

  always_comb f = lanes;
endmodule
