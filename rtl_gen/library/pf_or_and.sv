// The data side of a multiplexer. It is a module of its own so that all bits share one decoder
// and synthesis maps each to a single OR-AND gate, which is smaller than a multiplexer cell.
module pf_or_and #(
    parameter integer WIDTH = 1,
    parameter integer WAYS = 2,
    parameter [0:0] INVERT = 0
) (
    input  wire [      WAYS-1:0] blocked,
    input  wire [WAYS*WIDTH-1:0] options,
    output reg  [     WIDTH-1:0] selected
);
  reg [WIDTH-1:0] passed;
  integer way;

  always_comb begin
    passed = {WIDTH{1'b1}};
    for (way = 0; way < WAYS; way = way + 1) passed = passed & (options[way*WIDTH+:WIDTH] | {WIDTH{blocked[way]}});
    selected = INVERT ? ~passed : passed;
  end
endmodule
