# A limit that only the slowest net breaks, once the sign-off corner is done, and that OpenROAD's repair does not mend.

rename time_hold_at true_time_hold_at
proc time_hold_at {corner} {
  true_time_hold_at $corner
  if {$corner ne [lindex [dict keys $::setting(hold_corners)] end] || [incr ::visits] > 1} return
  for {set limit 1.5} {[limits_are_kept 0]} {set limit [expr {$limit * 0.995}]} {set_max_transition $limit [current_design]}
  proc ::repair_detoured_nets {} {}
  proc ::repair_limits {share} {return 0}
  if {!$::SPLITS} {proc ::split_nets {names} {}}
  incr ::repairs
}

rename save_design true_save_design
proc save_design {} {
  time_hold_at ""
  metric kept [limits_are_kept 0]
  true_save_design
}
