// Wiring between natural order and bit-reversed order, in which LLR vectors are kept:
// there the two LLRs that F and G pair are neighbours.
module pf_reverse #(
    parameter integer COUNT = 1,
    parameter integer WIDTH = 1
) (
    input  wire [COUNT*WIDTH-1:0] value,
    output reg  [COUNT*WIDTH-1:0] reversed
);
  function automatic integer mirror(input integer index);
    integer span;
    begin
      mirror = 0;
      for (span = 1; span < COUNT; span = span * 2) mirror = 2 * mirror + index / span % 2;
    end
  endfunction

  reg [COUNT*WIDTH-1:0] lanes;

  for (genvar i = 0; i < COUNT; i = i + 1) begin : lane
    localparam integer SOURCE = mirror(i);
    wire [WIDTH-1:0] y = value[SOURCE*WIDTH+:WIDTH];
    always_comb lanes[i*WIDTH+:WIDTH] = y;
  end

  always_comb reversed = lanes;
endmodule
