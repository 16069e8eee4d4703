module probe (clk, d, q);
  input clk, d;
  output q;
  wire late;
  BUF buffer (.A(clk), .Y(late));
  DFF register (.CK(late), .D(d), .Q(q));
endmodule
