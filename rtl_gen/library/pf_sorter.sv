// The L-best sorter. It compares all candidates in one level, keeps the best KEEP in rank order
// (a tie goes to the earlier candidate), subtracts the best metric and saturates.
module pf_sorter #(
    parameter integer COUNT = 4,
    parameter integer KEEP = 2,
    parameter integer WIDTH = 7,  // of a candidate's metric
    parameter integer METRIC = 7,  // of a survivor's metric, at most WIDTH
    parameter integer TAG = 2,
    parameter [COUNT*TAG-1:0] TAGS = 0,  // what a survivor reports of each candidate
    parameter [COUNT*COUNT-1:0] AHEAD = 0,  // bit a * COUNT + b: a is known to rank before b
    parameter [0:0] FIRST_IS_ZERO = 0  // candidate 0 has metric 0
) (
    input  wire [COUNT*WIDTH-1:0] candidates,
    output reg  [   KEEP*TAG-1:0] tags,
    output reg  [KEEP*METRIC-1:0] metrics
);
  localparam integer RANK = $clog2(COUNT);
  reg [COUNT*RANK-1:0] ranks;
  reg [WIDTH-1:0] best, metric;
  reg [TAG-1:0] tag;
  reg ahead, placed;
  integer a, b, place;

  always_comb begin
    ranks = 0;
    for (a = 0; a < COUNT; a = a + 1)
      for (b = a + 1; b < COUNT; b = b + 1) begin
        ahead = AHEAD[a*COUNT+b] || candidates[a*WIDTH+:WIDTH] <= candidates[b*WIDTH+:WIDTH];
        ranks[a*RANK+:RANK] = ranks[a*RANK+:RANK] + RANK'(!ahead);
        ranks[b*RANK+:RANK] = ranks[b*RANK+:RANK] + RANK'(ahead);
      end

    best = 0;
    for (place = 0; place < KEEP; place = place + 1) begin
      tag = 0;
      metric = 0;
      for (a = 0; a < COUNT; a = a + 1) begin
        placed = ranks[a*RANK+:RANK] == place[RANK-1:0];
        tag = tag | (TAGS[a*TAG+:TAG] & {TAG{placed}});
        metric = metric | (candidates[a*WIDTH+:WIDTH] & {WIDTH{placed}});
      end
      if (place == 0 && !FIRST_IS_ZERO) best = metric;
      metric = metric - best;
      tags[place*TAG+:TAG] = tag;
      metrics[place*METRIC+:METRIC] = metric[METRIC-1:0] | {METRIC{metric >> METRIC != 0}};
    end
  end
endmodule
