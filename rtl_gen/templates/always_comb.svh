`ifdef __ICARUS__
  // Icarus 11 wakes many always_comb blocks on the event of one, and is then 20 times slower or worse.
  // A plain `always @*` would not run until an input changes, so `started` gives it an event at time zero.
  reg started;
  initial started <= 1'b1;
  `define PF_ALWAYS_COMB always @* if (started)
`else
  `define PF_ALWAYS_COMB always_comb
`endif

