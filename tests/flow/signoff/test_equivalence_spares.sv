// Registers that the simplifier removes, each for another reason.
module spares (
    input  wire       clk,
    input  wire       rst_n,
    input  wire       enable,
    input  wire [1:0] d,
    output wire [3:0] y
);
  wire kept, twin, zero, one, left, right, dead;

  pf_register #(7) first (
      clk, enable, {d[0], d[0], 1'b0, 1'b1, d[1], d[1], ^d}, {kept, twin, zero, one, left, right, dead}
  );
  // `left` and `right` cancel here, so both go, yet the proof needs to know that they are equal.
  pf_add #(.A_WIDTH(1), .B_WIDTH(1), .OUT_WIDTH(2)) both (kept, twin, y[1:0]);
  pf_parity #(2) cancel ({left, right}, y[2]);
  pf_register #(1) second (clk, rst_n, one & !zero, y[3]);
endmodule
