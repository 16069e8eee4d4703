// A user's chip on sky130hd: two decoders, and a latch of its own whose name starts as a decoder's does.
module chip (clk, rst_n, in_valid, in_llr, out_valid, seen);
  input clk, rst_n, in_valid;
  input [23:0] in_llr;
  output out_valid, seen;
  wire launched;

  tiny decoder (.clk(clk), .rst_n(rst_n), .in_valid(in_valid), .in_llr(in_llr), .out_valid(out_valid));
  tiny \spare[0].decoder (.clk(clk), .rst_n(rst_n), .in_valid(in_valid), .in_llr(in_llr));

  sky130_fd_sc_hd__dfxtp_1 launch (.CLK(clk), .D(in_valid), .Q(launched));
  sky130_fd_sc_hd__dlxtp_1 decoder_seen (.GATE(clk), .D(launched), .Q(seen));
endmodule
