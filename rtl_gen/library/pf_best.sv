// The best-candidate stage: the first path in rank order whose CRC holds, or else the first path.
module pf_best #(
    parameter integer PATHS = 2
) (
    input  wire [        PATHS-1:0] ok,
    output reg  [$clog2(PATHS)-1:0] path,
    output wire                     found
);
  integer i;

  assign found = |ok;

  always_comb begin
    path = 0;
    for (i = PATHS - 1; i >= 0; i = i - 1) if (ok[i]) path = i[$clog2(PATHS)-1:0];
  end
endmodule
