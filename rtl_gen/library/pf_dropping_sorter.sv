// A pf_sorter that also tells which survivors after the best are less than THRESHOLD behind it.
module pf_dropping_sorter #(
    parameter integer COUNT = 4,
    parameter integer KEEP = 2,
    parameter integer WIDTH = 7,
    parameter integer METRIC = 7,
    parameter integer TAG = 2,
    parameter [COUNT*TAG-1:0] TAGS = 0,
    parameter [COUNT*COUNT-1:0] AHEAD = 0,
    parameter [0:0] FIRST_IS_ZERO = 0,
    parameter integer THRESHOLD = 1
) (
    input  wire [COUNT*WIDTH-1:0] candidates,
    output wire [   KEEP*TAG-1:0] tags,
    output wire [KEEP*METRIC-1:0] metrics,
    output wire [       KEEP-1:1] live
);
  pf_sorter #(COUNT, KEEP, WIDTH, METRIC, TAG, TAGS, AHEAD, FIRST_IS_ZERO) sorter (candidates, tags, metrics);

  for (genvar place = 1; place < KEEP; place = place + 1) begin : survivor
    assign live[place] = metrics[place*METRIC+:METRIC] < METRIC'(THRESHOLD);
  end
endmodule
