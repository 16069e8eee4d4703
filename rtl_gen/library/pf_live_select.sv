// As pf_select, for a path that may be dropped. It then blocks every option, so that what follows stays still.
module pf_live_select #(
    parameter integer WIDTH = 1,
    parameter integer WAYS = 2,
    parameter integer INDEX = 1,
    parameter [0:0] INVERT = 0
) (
    input  wire                  live,
    input  wire [     INDEX-1:0] index,
    input  wire [WAYS*WIDTH-1:0] options,
    output wire [     WIDTH-1:0] selected
);
  wire [WAYS-1:0] blocked;

  for (genvar way = 0; way < WAYS; way = way + 1) begin : decode
    assign blocked[way] = !live || index != INDEX'(way);
  end

  pf_or_and #(WIDTH, WAYS, INVERT) gates (blocked, options, selected);
endmodule
