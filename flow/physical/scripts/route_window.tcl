# Detailed routing of a few windows, as evidence that the whole layout can be routed. The result is not kept.
#
# All that lies outside the windows is removed. A wire that leaves one ends at a new port, across an empty margin.

# The margin is in tiles, and wider than any cell that reaches into it.
proc describe_layout {} {
  write_lines pins.tsv [lmap {place count} [pins_by_tile] {list {*}$place $count}]
  set widest [tcl::mathfunc::max {*}[lmap master [array names ::signal_pins] {$master getWidth}]]
  set ::margin [expr {($widest + $::tile / 2) / $::tile + 1}]
  write_json grid.json [dict create tile $::tile columns $::columns rows $::rows margin $::margin \
    units_per_um $::units_per_um]
}

# Give each piece of a net a net of its own, with its guides and the pins that lie under them.
proc split_net {net pieces} {
  set guides {}
  foreach piece $pieces {
    set part [odb::dbNet_create $::block piece:[incr ::pieces]]
    $part setSigType [$net getSigType]
    lassign $piece segments exits
    foreach segment $segments {
      foreach layer [lsort -unique [lrange $segment 4 5]] {
        set box [box_of_tiles {*}[lrange $segment 0 3]]
        add_guide $part $layer $box
        lappend guides [list [[$::tech findLayer $layer] getRoutingLevel] $box $part]
      }
    }
    foreach exit $exits {dict lappend ::exits $exit $part}
    lappend ::parts $part
  }
  set guides [lsort -integer -index 0 $guides]
  foreach terminal [concat [$net getITerms] [$net getBTerms]] {
    set pin [corners [$terminal getBBox]]
    foreach guide $guides {
      if {[intersection $pin [lindex $guide 1]] ne ""} {
        $terminal connect [lindex $guide 2]
        break
      }
    }
  }
}

# End the wires that leave one tile on one layer, spread over its tracks.
proc add_ports {exit nets} {
  lassign $exit name x y dx dy
  set layer [$::tech findLayer $name]
  set xs [lsort -integer [list $x [expr {$x + $dx * $::margin}]]]
  set ys [lsort -integer [list $y [expr {$y + $dy * $::margin}]]]
  set lane [box_of_tiles [lindex $xs 0] [lindex $ys 0] [lindex $xs 1] [lindex $ys 1]]
  # Along the wire, and across it.
  set axis [expr {!$dx}]
  lassign [list [lindex $lane $axis] [lindex $lane $axis+2] [lindex $lane 1-$axis] [lindex $lane 3-$axis]] from to low high
  set tracks [lmap track [tracks_of $name] {expr {$low <= $track && $track < $high ? $track : [continue]}}]
  set length [expr {$::tile / 3 / [$::tech getManufacturingGrid] * [$::tech getManufacturingGrid]}]
  set start [expr {$dx + $dy < 0 ? $from : $to - $length}]
  set half [expr {[$layer getWidth] / 2}]
  set place -1
  foreach net $nets {
    set track [lindex $tracks [expr {(2 * [incr place] + 1) * [llength $tracks] / (2 * [llength $nets])}]]
    set ends [list $start [expr {$track - $half}] [expr {$start + $length}] [expr {$track + $half}]]
    set pin [odb::dbBPin_create [odb::dbBTerm_create $net exit:[incr ::ports]]]
    odb::dbBox_create $pin $layer {*}[expr {$dx ? $ends : [lmap index {1 0 3 2} {lindex $ends $index}]}]
    $pin setPlacementStatus PLACED
    add_guide $net $name $lane
  }
}

proc cut_power_grid {net boxes} {
  set old [$net getSWires]
  set new [odb::dbSWire_create $net ROUTED]
  foreach shape [concat {*}[lmap wire $old {$wire getWires}]] {
    set whole [corners $shape]
    foreach box $boxes {
      if {[set part [intersection $whole $box]] eq ""} continue
      if {![$shape isVia]} {
        # Never lengthwise, which could leave a wire too narrow.
        set across [expr {[$shape getDX] > [$shape getDY]}]
        foreach index [list $across [expr {$across + 2}]] {lset part $index [lindex $whole $index]}
        odb::dbSBox_create $new [$shape getTechLayer] {*}$part [$shape getWireShapeType]
      } elseif {max([$shape getDX], [$shape getDY]) < $::tile * $::margin / 2} {
        # A longer via joins two rails that lie on each other, and would reach the ports.
        odb::dbSBox_create $new [via_of $shape] {*}[$shape getViaXY] [$shape getWireShapeType]
      }
    }
  }
  foreach wire $old {odb::dbSWire_destroy $wire}
  foreach port [$net getBTerms] {odb::dbBTerm_destroy $port}
}

proc cut_out {boxes nets} {
  set originals [$::block getNets]
  lassign {} ::parts ::exits
  dict for {name pieces} $nets {split_net [$::block findNet $name] $pieces}
  foreach net $originals {
    if {[$net isSpecial]} {cut_power_grid $net $boxes} else {odb::dbNet_destroy $net}
  }
  dict for {exit parts} $::exits {add_ports $exit $parts}
  foreach part $::parts {
    foreach terminal [$part getITerms] {set needed([$terminal getInst]) 1}
    if {[$part getITermCount] + [$part getBTermCount] < 2} {odb::dbNet_destroy $part}
  }
  foreach instance [$::block getInsts] {
    if {![info exists needed($instance)]} {odb::dbInst_destroy $instance}
  }
  metric window_nets [dict size $nets]
  metric window_cells [array size needed]
}

proc route_windows {} {
  timed describe_layout
  timed call_python
  source windows.tcl
  if {![dict size $cuts(nets)]} {error "no net crosses the busiest window, so the layout has no global routes"}
  set boxes [lmap window $cuts(windows) {
    dict with window {}
    set box [box_of_tiles $left $bottom $right $top]
    puts [format "Densest in %s: (%g, %g) to (%g, %g) um, with %.1f wires and %.1f pins a tile." \
      $densest_in {*}[lmap each $box {um $each}] $wires_a_tile $pins_a_tile]
    set box
  }]
  lassign [lindex $boxes 0] x0 y0 x1 y1
  foreach {name length} [list left $x0 bottom $y0 width [expr {$x1 - $x0}] height [expr {$y1 - $y0}]] {
    metric ${name}_um [um $length]
  }
  metric wires_a_tile [dict get [lindex $cuts(windows) 0] wires_a_tile]
  metric windows [llength $boxes]
  timed cut_out $boxes $cuts(nets)
  set ::MANY_VIOLATIONS [many_violations]
  # Some kits serve global routing, but not this router. That is an error only for a window that was asked for.
  if {[catch open_router message options]} {
    if {$::setting(window_um) ne "" || ![regexp {^DRT-0*(\d+)$} $message -> code]} {return -options $options $message}
    return [metric router_error $code]
  }
  route_until_clean_or_stalled
  drt::step_end
  metric window_drc_violations $::routing(violations)
  locate_violations reports/drc.rpt
}

# The run has failed already if the routes overflow, and the router would only take long to agree.
if {[global_overflow] == 0} route_windows
