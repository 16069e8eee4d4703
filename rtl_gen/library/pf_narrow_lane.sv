// One LLR, saturated symmetrically to OUT_WIDTH bits, which are fewer than WIDTH.
module pf_narrow_lane #(
    parameter integer WIDTH = 6,
    parameter integer OUT_WIDTH = 5,
    parameter [0:0] SIGN_MAGNITUDE = 0,
    parameter [0:0] INVERTED = 0  // every bit of llr and of narrow is inverted
) (
    input  wire [    WIDTH-1:0] llr,
    output wire [OUT_WIDTH-1:0] narrow
);
  wire sign = llr[WIDTH-1];
  wire [WIDTH-OUT_WIDTH-1:0] high = llr[WIDTH-2:OUT_WIDTH-1];
  wire [OUT_WIDTH-2:0] low = llr[OUT_WIDTH-2:0];

  generate
    if (SIGN_MAGNITUDE) begin : sign_magnitude
      assign narrow = {sign, INVERTED ? low & {OUT_WIDTH - 1{&high}} : low | {OUT_WIDTH - 1{|high}}};
    end else begin : twos_complement
      wire [OUT_WIDTH-2:0] saturated = high != {WIDTH - OUT_WIDTH{sign}} ? {OUT_WIDTH - 1{!sign}} : low;
      wire [OUT_WIDTH-2:0] clamped = sign && saturated == 0 ? 1 : saturated;
      assign narrow = {sign, clamped};
    end
  endgenerate
endmodule
