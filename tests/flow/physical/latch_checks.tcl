# The due times of the latches' checks, and the slack under the SDC file that users get.

set inputs [latch_pins -data_pins]
metric latches [llength $inputs]
foreach {name kind} {setup max hold min} {
  set end [lindex [find_timing_paths -path_delay $kind -to $inputs -sort_by_slack] 0]
  metric ${name}_due_ns [expr {[$end data_required_time] * 1e9}]
  metric ${name}_slack_ns [expr {[$end slack] * 1e9}]
}
unset_path_exceptions -to $inputs
metric plain_slack_ns [sta::worst_slack -max]
source inputs/tiny.sdc
metric sdc_slack_ns [expr {[[lindex [find_timing_paths -to $inputs -sort_by_slack] 0] slack] * 1e9}]
