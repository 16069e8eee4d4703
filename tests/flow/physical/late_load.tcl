# As if a repair at the last corner had sent a clock net on a detour, once the sign-off corner was done.

rename time_hold_at true_time_hold_at
proc time_hold_at {corner} {
  true_time_hold_at $corner
  if {$corner ne [lindex [dict keys $::setting(hold_corners)] end] || [incr ::visits] > 1} return
  foreach instance [$::block getInsts] {
    if {[is_clock_buffer $instance] && [[set net [[$instance getFirstOutput] getNet]] getSigType] eq "CLOCK"} break
  }
  set_load 700 [sta::find_net [$net getName]]
  metric kept_before [limits_are_kept 0]
  incr ::repairs
}

rename save_design true_save_design
proc save_design {} {
  time_hold_at ""
  metric kept_after [limits_are_kept 0]
  repair_design ;# which refuses to run if the change has left any net without parasitics
  true_save_design
}
