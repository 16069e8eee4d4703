// One level of the tree that finds a leaf's least reliable bits. The parameters are those of pf_least_lane.
module pf_least #(
    parameter integer COUNT = 1,
    parameter integer WIDTH = 5,
    parameter integer ENTRY = 5,
    parameter integer HAVE  = 1,
    parameter integer KEEP  = 1
) (
    input  wire [  2*COUNT*HAVE*ENTRY-1:0] lists,
    output reg  [COUNT*KEEP*(ENTRY+1)-1:0] least
);
  localparam integer IN = HAVE * ENTRY;
  localparam integer OUT = KEEP * (ENTRY + 1);
  reg [COUNT*OUT-1:0] lanes;

  for (genvar i = 0; i < COUNT; i = i + 1) begin : lane
    wire [OUT-1:0] y;
    pf_least_lane #(WIDTH, ENTRY, HAVE, KEEP) unit (lists[2*i*IN+:IN], lists[(2*i+1)*IN+:IN], y);
    always_comb lanes[i*OUT+:OUT] = y;
  end

  always_comb least = lanes;
endmodule
