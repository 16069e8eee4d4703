// A top level of your own: it collects a frame one LLR at a time, and hands it to the decoder.
module receiver #(
    parameter integer N = 8,
    parameter integer K = 4,
    parameter integer LLR_BITS = 3
) (
    input  wire                clk,
    input  wire                rst_n,
    input  wire                llr_valid,
    input  wire [LLR_BITS-1:0] llr,
    output wire                message_valid,
    output wire [       K-1:0] message
);
  reg [N*LLR_BITS-1:0] frame;
  reg [ $clog2(N)-1:0] count;
  reg                  full;

  always @(posedge clk) begin
    if (llr_valid) frame <= {llr, frame[N*LLR_BITS-1:LLR_BITS]};
    count <= rst_n ? count + llr_valid : '0;
    full  <= rst_n && llr_valid && &count;
  end

  // A frame takes N cycles to arrive, so the decoder is always ready for it.
  receiver_decoder decoder (
      .clk,
      .rst_n,
      .in_valid(full),
      .in_ready(),
      .in_llr(frame),
      .out_valid(message_valid),
      .out_codeword(),
      .out_message(message)
  );
endmodule
