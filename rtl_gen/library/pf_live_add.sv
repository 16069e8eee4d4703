// A candidate's metric, or all ones if its path is dropped, whatever `b` holds then.
module pf_live_add #(
    parameter integer A_WIDTH   = 5,
    parameter integer B_WIDTH   = 5,
    parameter integer OUT_WIDTH = 6
) (
    input  wire                 live,
    input  wire [  A_WIDTH-1:0] a,
    input  wire [  B_WIDTH-1:0] b,
    output wire [OUT_WIDTH-1:0] sum
);
  assign sum = OUT_WIDTH'(a) + OUT_WIDTH'(b) | {OUT_WIDTH{!live}};
endmodule
