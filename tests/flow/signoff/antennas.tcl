# Runs $REPAIR under rules that most wires break, and counts what it changes. The step then routes under the true rules.

set rules [lmap name {met1 met2 met3} {[$tech findLayer $name] getDefaultAntennaRule}]
foreach rule $rules {$rule setPSR 60}
set before [placements]
foreach net [$block getNets] {set route_before($net) [guides_of $net]}

eval $REPAIR

foreach rule $rules {$rule setPSR 0}
lassign {0 0 0} diodes changed lost
foreach cell [$block getInsts] {
  if {[dict exists $before [$cell getName]]} {
    incr changed [expr {![is_as_before $cell $before]}]
  } else {
    incr diodes
    set has_diode([[$cell findITerm DIODE] getNet]) 1
  }
}
foreach net [array names has_diode] {
  set now [guides_of $net]
  foreach guide $route_before($net) {incr lost [expr {$guide ni $now}]}
}
metric diodes $diodes
metric nets_with_diodes [array size has_diode]
metric cells_changed $changed
metric guides_lost $lost
