// The polar transform, which is its own inverse: u from a codeword x.
module pf_transform #(
    parameter integer COUNT = 8
) (
    input  wire [COUNT-1:0] x,
    output reg  [COUNT-1:0] u
);
  integer half, start;

  always_comb begin
    u = x;
    for (half = 1; half < COUNT; half = half * 2)
      for (start = 0; start < COUNT; start = start + 1)
        if ((start & half) == 0) u[start] = u[start] ^ u[start+half];
  end
endmodule
