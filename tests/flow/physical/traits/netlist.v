module traits (clk, a, b, y);
  input clk, a, b;
  output y;
  BUF first (.A(a), .Y(one));
  BUF second (.A(b), .Y(other));
  BUF load_one (.A(one), .Y());
  BUF load_other (.A(other), .Y());
  TIE tie (.Y(high));
  NAND nand2 (.A(a), .B(b), .Y());
  XOR xor2 (.A(a), .B(b), .Y());
  BOTH both (.CK(clk), .D(a), .Q(y));
  RESET guessed (.CK(clk), .D(a), .RN(high), .Q());
  LATCH latch (.G(clk), .D(a), .Q());
  GATE gate (.CK(clk), .E(a), .G());
endmodule
