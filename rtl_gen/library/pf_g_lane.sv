// G in two's complement: b + a, or b - a when the partial sum is 1.
// OUT_WIDTH is WIDTH + 1 (exact), from 2 to WIDTH (saturated symmetrically) or 1 (the hard decision alone).
module pf_g_lane #(
    parameter integer WIDTH = 6,
    parameter integer OUT_WIDTH = 6,
    parameter [0:0] KNOWN = 0,  // the partial sum is the constant VALUE
    parameter [0:0] VALUE = 0
) (
    input  wire [    WIDTH-1:0] a,
    input  wire [    WIDTH-1:0] b,
    input  wire                 partial_sum,
    output wire [OUT_WIDTH-1:0] g
);
  wire subtract = KNOWN ? VALUE : partial_sum;
  wire [WIDTH:0] sum = {b[WIDTH-1], b} + ({a[WIDTH-1], a} ^ {WIDTH + 1{subtract}}) + {{WIDTH{1'b0}}, subtract};
  wire negative = sum[WIDTH];

  generate
    if (OUT_WIDTH == 1) begin : decided
      wire unused = &sum[WIDTH-1:0];
      assign g = negative;
    end else if (OUT_WIDTH > WIDTH) begin : exact
      assign g = {negative, sum[WIDTH-1:0]};
    end else begin : saturated
      wire overflows = {WIDTH - OUT_WIDTH + 1{negative}} != sum[WIDTH-1:OUT_WIDTH-1];
      wire [OUT_WIDTH-2:0] low = overflows ? {OUT_WIDTH - 1{!negative}} : sum[OUT_WIDTH-2:0];
      wire [OUT_WIDTH-2:0] clamped = negative && low == 0 ? 1 : low;
      assign g = {negative, clamped};
    end
  endgenerate
endmodule
