# Slack at one corner.

if {$setting(stage) eq "synth"} {
  metric clock_latency_ns 0
} else {
  timed propagate_clock
}
timed record_slacks
if {$setting(latches)} {
  set report [logged report_check_types -min_pulse_width -digits 4]
  # A library may state no least width.
  if {[regexp {(\S+) \((?:MET|VIOLATED)\)} $report -> slack]} {metric pulse_slack_ns $slack}
}
# An unconstrained path would pass for one that meets timing.
if {![check_setup -verbose -no_clock -unconstrained_endpoints -no_input_delay -loops]} {
  error "some paths are not constrained, so the slacks would not cover them"
}
report_checks -path_delay min_max -fields {slew capacitance fanout} -digits 3 > reports/paths.rpt
