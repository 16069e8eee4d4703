// Wiring: lane i of the result is the lane of `value` that the i-th 16 bits of SOURCES name.
module pf_gather #(
    parameter integer IN_COUNT = 1,
    parameter integer COUNT = 1,
    parameter integer WIDTH = 1,
    parameter [16*COUNT-1:0] SOURCES = 0
) (
    // verilator lint_off UNUSEDSIGNAL
    input  wire [IN_COUNT*WIDTH-1:0] value,
    // verilator lint_on UNUSEDSIGNAL
    output reg  [   COUNT*WIDTH-1:0] gathered
);
  reg [COUNT*WIDTH-1:0] lanes;

  for (genvar i = 0; i < COUNT; i = i + 1) begin : lane
    localparam integer SOURCE = 32'(SOURCES[16*i+:16]);
    wire [WIDTH-1:0] y = value[SOURCE*WIDTH+:WIDTH];
    always_comb lanes[i*WIDTH+:WIDTH] = y;
  end

  always_comb gathered = lanes;
endmodule
