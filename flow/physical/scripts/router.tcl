# The detailed router, as both the whole layout and a window of it use it.

set MAX_ITERATIONS 20

proc global_overflow {} {
  set file [open inputs/global_route.json]
  regexp {"overflow": (\d+)} [read $file] -> overflow
  close $file
  return $overflow
}

# Returns the router's log.
proc route_in_detail {} {
  logged detailed_route -output_drc reports/drc.rpt -droute_end_iter $::MAX_ITERATIONS
}
