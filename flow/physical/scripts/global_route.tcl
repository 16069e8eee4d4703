# Global routing, and repair of what its wires do to timing.

set NO_OVERFLOW {-critical_nets_percentage 0}
set OPTIONS [list -allow_congestion {*}$NO_OVERFLOW]
set MAX_ITERATIONS 15
set ROUNDS 4
set SWEEPS 3
set LIMIT_MARGIN 0.15 ;# of Liberty's limits, for what the real wires may add
set HOPELESS_OVERFLOW 0.02 ;# of all demand, after the first pass

# Route, and return the demand and the overflow in tracks.
proc route {iterations options args} {
  set report [logged global_route {*}$options -verbose -congestion_iterations $iterations {*}$args]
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
  set wirelength [expr {$demand * [um [$::block getGCellTileSize]]}]
  metric wirelength_um $wirelength
  metric wirelength_m [expr {$wirelength / 1e6}]
  metric overflow $overflow
  list $demand $overflow
}

# Reaching a pin takes tracks on the lowest layers, which the router does not count. So keep some free in each tile.
proc reserve_tracks_for_pins {} {
  set tile [$::block getGCellTileSize]
  set die [$::block getDieArea]
  set pins [pins_by_tile]
  dict for {layer values} $::setting(layers) {
    if {[set tracks_per_pin [dict get $values tracks_per_pin]] == 0} continue
    set_global_routing_layer_adjustment $layer [dict get $values reserved]
    set level [[[ord::get_db_tech] findLayer $layer] getRoutingLevel]
    set pitch [track_pitch $layer]
    set horizontal [is_horizontal $layer]
    dict for {place count} $pins {
      lassign $place column row
      set next [list [expr {$column + $horizontal}] [expr {$row + !$horizontal}]]
      if {![dict exists $pins $next]} continue
      if {([lindex $next 0] + 1) * $tile > [$die xMax] || ([lindex $next 1] + 1) * $tile > [$die yMax]} continue
      set tracks [expr {min($tile / $pitch - 2, round($tracks_per_pin * ($count + [dict get $pins $next]) / 2.0))}]
      if {$tracks < 1} continue
      # A region inside one tile takes the tracks that it covers from the edge to the next tile, if its share is 0.
      set x [expr {$column * $tile + 1}]
      set y [expr {$row * $tile + 1}]
      set across [expr {$tracks * $pitch - $pitch / 2}]
      grt::add_region_adjustment $x $y [expr {$x + ($horizontal ? 1 : $across)}] \
        [expr {$y + ($horizontal ? $across : 1)}] $level 0
    }
  }
}

timed reserve_tracks_for_pins
# Iterating on a design that cannot be routed takes hours, so one quick pass decides.
lassign [route 0 $OPTIONS] demand overflow
set hopeless [expr {$overflow > $HOPELESS_OVERFLOW * $demand}]
if {$overflow > 0 && !$hopeless} {lassign [route $MAX_ITERATIONS $OPTIONS] demand overflow}

# Only the nets that repair touches are routed again. If they overflow, all are, which changes the clock's wires too.
# So once a corner is done, only the nets at the overflow give way, as far as that helps.
# `change` is a script that edits the netlist first.
proc route_repaired_nets {{change {}}} {
  incr ::repairs
  global_route {*}$::OPTIONS -start_incremental
  delay_early_endpoints
  if {$::setup_rounds > 0} {timed skew_gated_trees [expr {0.01 * $::setting(period_ns)}]}
  uplevel 1 $change
  legalize
  set options [expr {[array size ::checked] ? $::NO_OVERFLOW : $::OPTIONS}]
  if {[catch {lassign [route $::MAX_ITERATIONS $options -end_incremental] demand ::overflow} message details]} {
    if {![string match *GRT-0232* $message]} {return -options $details $message}
    set ::overflow 1
  }
  if {$::overflow > 0} {lassign [route $::MAX_ITERATIONS $::OPTIONS] demand ::overflow}
}

# A share of the period. With less, routing the repaired nets mostly undoes enough to need another round.
proc setup_margin {} {
  expr {0.02 + 0.01 * [incr ::setup_rounds]}
}

# Repair setup, and hold at the present corner. A further round mends what routing has undone of the last.
# Setup is timed with hold at any corner. So if `may_hand_on`, a round that found hold safe is checked at the next.
# Returns the hold slack, unless it was handed on.
proc repair_in_rounds {may_hand_on} {
  for {set round 0} {1} {incr round} {
    timed estimate_parasitics -global_routing
    timed time_for_repair
    set setup [sta::worst_slack -max]
    set hold [sta::worst_slack -min]
    puts "Setup slack is $setup ns, and hold slack $hold ns."
    # Setup that could not be met is not tried again.
    if {$setup >= 0} {set ::setup_rounds 0}
    set setup_is_due [expr {$setup < 0 && $::setup_rounds < $::ROUNDS}]
    set hold_was_safe [hold_is_safe]
    if {$round == $::ROUNDS || $::overflow > 0} break
    set changed [expr {$::hold_corner eq "" && [timed repair_limits $::LIMIT_MARGIN]}]
    if {$setup_is_due} {
      incr changed [repair_setup_and_hold [setup_margin]]
    } elseif {!$hold_was_safe} {
      incr changed [repair_hold]
    }
    if {!$changed} break
    # What the quick moves have left, they mostly cannot mend.
    if {$setup_is_due} {set ::MOVES unbuffer,sizeup,swap,buffer,clone,split}
    route_repaired_nets
    if {$may_hand_on && $hold_was_safe} {return {}}
  }
  return $hold
}

proc strengthen_clock_drivers {names} {
  set buffers $::setting(clock_buffers)
  foreach name $names {
    set driver [[$::block findNet $name] getFirstOutput]
    if {$driver eq "NULL" || ![is_clock_buffer [$driver getInst]]} continue
    [$driver getInst] swapMaster [[ord::get_db] findMaster [cell_for $buffers [strongest $buffers]]]
  }
}

# Where a wire's resistance makes the slew, OpenROAD's repair may add no buffer at any limit. So each part of the net
# gets one.
proc split_nets {names} {
  foreach name $names {
    set net [$::block findNet $name]
    if {[llength [set sinks [sinks_of $net]]] < 2} continue
    set budget [expr {[lindex [measure $sinks] 4] / $::TREE_BRANCHES}]
    connect_sinks [buffer_level $sinks $::setting(clock_buffers) $budget SIGNAL] $net
    puts "Split net $name, which still broke a limit."
  }
}

# Later repairs may have undone this corner's. Only a check that fails is repaired again. Returns the hold slack.
proc check_again {} {
  timed estimate_parasitics -global_routing
  timed time_for_repair
  set limits_are_broken [expr {$::hold_corner eq "" && ![limits_are_kept 0]}]
  if {!$limits_are_broken && [sta::worst_slack -min] >= 0} {return [sta::worst_slack -min]}
  if {$limits_are_broken} {
    set clocks [nets_beyond_limits CLOCK]
    repair_detoured_nets
    set signals [nets_beyond_limits SIGNAL]
    route_repaired_nets {
      strengthen_clock_drivers $clocks
      split_nets $signals
    }
    # A swap leaves the supply nets marked as changed. Repair refuses that, and only this estimate clears it.
    timed estimate_parasitics -placement
  }
  repair_in_rounds 0
}

# Hold is worst at the ends, so a slower corner and a faster one will show if repair has harmed it in between.
set fo4s [lmap corner [dict values $setting(hold_corners)] {dict get $corner fo4_ns}]
set place [lsearch -exact -real [lsort -real [list $setting(fo4_ns) {*}$fo4s]] $setting(fo4_ns)]
lassign {0 0} setup_rounds repairs
set holds() [repair_in_rounds [expr {0 < $place && $place < [llength $fo4s]}]]
# For each corner, the number of repairs at its last check.
set checked() [expr {$holds() eq "" || ![limits_are_kept 0] ? -1 : $repairs}]
foreach corner [dict keys $setting(hold_corners)] {
  time_hold_at $corner
  set holds($corner) [repair_in_rounds 0]
  set checked($corner) $repairs
}
foreach corner [concat {*}[lrepeat $SWEEPS [list "" {*}[dict keys $setting(hold_corners)]]]] {
  if {$checked($corner) == $repairs || $overflow > 0} continue
  if {$corner ne $hold_corner} {time_hold_at $corner}
  set holds($corner) [check_again]
  set checked($corner) $repairs
}
metric setup_slack_ns [sta::worst_slack -max]
metric hold_slack_ns [tcl::mathfunc::min {*}[concat {*}[dict values [array get holds]]]]

write_global_route_segments outputs/routes.txt
save_design
