# Global routing, and repair of what its wires do to timing.

set OPTIONS {-allow_congestion -critical_nets_percentage 0}
set MAX_ITERATIONS 15
set HOPELESS_OVERFLOW 0.02 ;# of all demand, after the first pass

# Route, and return the demand and the overflow in tracks.
proc route {iterations args} {
  set report [logged global_route {*}$::OPTIONS -verbose -congestion_iterations $iterations {*}$args]
  set row { +(\d+) +(\d+) +\S+ +\d+ / +\d+ / +(\d+)$}
  if {![regexp -line ^Total$row $report -> tracks demand overflow]} {
    error "global_route printed no congestion report"
  }
  set supply {HORIZONTAL 0 VERTICAL 0}
  foreach name [dict keys $::setting(layers)] {
    if {[regexp -line ^$name$row $report -> tracks]} {
      dict incr supply [[[ord::get_db_tech] findLayer $name] getDirection] $tracks
    }
  }
  dict for {direction tracks} $supply {metric [string tolower $direction]_tracks $tracks}
  metric tile_um [um [$::block getGCellTileSize]]
  # The router's own total adds a tile to every segment, which overstates the length by a third or more.
  metric wirelength_um [expr {$demand * [um [$::block getGCellTileSize]]}]
  metric overflow $overflow
  list $demand $overflow
}

# Iterating on a design that cannot be routed takes hours, so one quick pass decides.
lassign [route 0] demand overflow
set hopeless [expr {$overflow > $HOPELESS_OVERFLOW * $demand}]
if {$overflow > 0 && !$hopeless} {lassign [route $MAX_ITERATIONS] demand overflow}
timed estimate_parasitics -global_routing
timed propagate_clock

# Only the nets that repair touches are routed again. A further round mends what that has undone.
proc repair_in_rounds {with_setup} {
  foreach margin {0.01 0.02 0.03 0.04} {
    set setup [sta::worst_slack -max]
    set hold [sta::worst_slack -min]
    puts "Setup slack is $setup ns, and hold slack $hold ns."
    set setup_is_due [expr {$with_setup && $setup < 0}]
    if {$::overflow > 0 || (!$setup_is_due && [hold_is_safe])} break
    if {!($setup_is_due ? [repair_setup_and_hold $margin] : [repair_hold])} break
    global_route {*}$::OPTIONS -start_incremental
    delay_early_endpoints
    timed detailed_placement
    lassign [route $::MAX_ITERATIONS -end_incremental] demand ::overflow
    if {$::overflow > 0} {lassign [route $::MAX_ITERATIONS] demand ::overflow}
    timed estimate_parasitics -global_routing
    propagate_clock
  }
}

repair_in_rounds 1
record_slacks
# Setup that could not be met is not tried again.
set setup_met [expr {[sta::worst_slack -max] >= 0}]
foreach corner [dict keys $setting(hold_corners)] {
  time_hold_at $corner
  timed estimate_parasitics -global_routing
  timed propagate_clock
  repair_in_rounds $setup_met
}

write_global_route_segments outputs/routes.txt
save_design
