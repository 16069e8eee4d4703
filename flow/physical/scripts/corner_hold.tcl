# For a run that ends at placement: hold repair at the other corners. Later stages do it on the routed wires.

set ROUNDS 3 ;# making the new cells legal moves them, which undoes a little

foreach corner [dict keys $setting(hold_corners)] {
  time_hold_at $corner
  for {set round 0} {$round < $ROUNDS} {incr round} {
    timed estimate_parasitics -placement
    timed propagate_clock
    if {[hold_is_safe] || ![repair_hold]} break
    delay_early_endpoints
    timed detailed_placement
  }
}
save_design
