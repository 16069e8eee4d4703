// A sketch of a decoder whose pf_clock_gate is left as a latch and an AND gate.
module tiny (clk, rst_n, in_valid, in_llr, out_valid);
  input clk, rst_n, in_valid;
  input [23:0] in_llr;
  output out_valid;
  wire token, armed, pulse;

  sky130_fd_sc_hd__dfxtp_1 control (.CLK(clk), .D(in_valid), .Q(token));
  sky130_fd_sc_hd__dlxtn_1 gate_latch (.GATE_N(clk), .D(token), .Q(armed));
  sky130_fd_sc_hd__and2_1 gate (.A(clk), .B(armed), .X(pulse));
  sky130_fd_sc_hd__dlxtp_1 value (.GATE(pulse), .D(token), .Q(out_valid));
endmodule
