// A bench as a user might write it. in_llr is zero from its declaration until the one frame, FRAME, comes.
module plain_bench;
  parameter [79:0] FRAME = 0;
  reg clk = 0, rst_n = 0, in_valid = 0;
  reg [79:0] in_llr = 0;
  wire [15:0] out_codeword;
  wire out_valid;

  dut decoder (.clk, .rst_n, .in_valid, .in_llr, .out_valid, .out_codeword);

  always #1 clk = !clk;
  always @(posedge clk) if (out_valid) $display("%b", out_codeword);

  initial begin
    repeat (2) @(negedge clk);
    {rst_n, in_valid, in_llr} = {2'b11, FRAME};
    @(negedge clk) in_valid = 0;
    repeat (100) @(negedge clk);
    $finish(0);
  end
endmodule
