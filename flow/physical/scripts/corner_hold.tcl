# For a run that ends at placement: hold repair at the other corners. Later stages do it on the routed wires.

foreach corner [dict keys $setting(hold_corners)] {
  time_hold_at $corner
  timed estimate_parasitics -placement
  timed propagate_clock
  if {[repair_hold]} {timed detailed_placement}
}
save_design
