# Detailed routing of the nets that cross the busiest window, for a layout that is too large to route whole.
# The die, its power grid and those nets' whole routes stay. The result is counted, and not kept.

set tile [$block getGCellTileSize]
set columns [expr {max(1, [[$block getDieArea] dx] / $tile)}]
set rows [expr {max(1, [[$block getDieArea] dy] / $tile)}]
set side [expr {max(1, round($setting(window_um) * $units_per_um / double($tile)))}]
set width [expr {min($side, $columns)}]
set height [expr {min($side, $rows)}]

# Each of a net's route guides as its first and last tiles, {x0 y0 x1 y1}. The die's last tiles are oversize.
proc guides_of {net} {
  lmap guide [$net getGuides] {
    set box [$guide getBox]
    list [expr {[$box xMin] / $::tile}] [expr {[$box yMin] / $::tile}] \
      [expr {min($::columns, [$box xMax] / $::tile) - 1}] [expr {min($::rows, [$box yMax] / $::tile) - 1}]
  }
}

# The lower left tile of the window that most wire runs through, and that wire in tiles.
proc busiest_window {nets} {
  set wires [lrepeat $::rows [lrepeat $::columns 0]]
  foreach net $nets {
    foreach guide [guides_of $net] {
      lassign $guide x0 y0 x1 y1
      # A guide of one tile is a via or a pin.
      if {$x0 == $x1 && $y0 == $y1} continue
      for {set y $y0} {$y <= $y1} {incr y} {
        for {set x $x0} {$x <= $x1} {incr x} {lset wires $y $x [expr {[lindex $wires $y $x] + 1}]}
      }
    }
  }
  # Entry y, x is the sum over all tiles below y and left of x.
  set sums [list [lrepeat [expr {$::columns + 1}] 0]]
  foreach row $wires {
    set left 0
    lappend sums [lmap count [list 0 {*}$row] below [lindex $sums end] {expr {[incr left $count] + $below}}]
  }
  set best {0 0 -1}
  for {set y 0} {$y + $::height <= $::rows} {incr y} {
    set low [lindex $sums $y]
    set high [lindex $sums $y+$::height]
    for {set x 0} {$x + $::width <= $::columns} {incr x} {
      set sum [expr {[lindex $high $x+$::width] - [lindex $high $x] - [lindex $low $x+$::width] + [lindex $low $x]}]
      if {$sum > [lindex $best 2]} {set best [list $x $y $sum]}
    }
  }
  return $best
}

proc crosses {net left bottom} {
  foreach guide [guides_of $net] {
    lassign $guide x0 y0 x1 y1
    if {$x1 >= $left && $x0 < $left + $::width && $y1 >= $bottom && $y0 < $bottom + $::height} {return 1}
  }
  return 0
}

proc route_window {} {
  set nets [lmap net [$::block getNets] {expr {[$net isSpecial] ? [continue] : $net}}]
  lassign [timed busiest_window $nets] left bottom wire
  set kept 0
  foreach net $nets {
    if {[crosses $net $left $bottom]} {
      incr kept
      foreach terminal [$net getITerms] {set needed([$terminal getInst]) 1}
    } else {
      odb::dbNet_destroy $net
    }
  }
  if {!$kept} {error "no net crosses the busiest window, so the layout has no global routes"}
  foreach instance [$::block getInsts] {
    if {![info exists needed($instance)]} {odb::dbInst_destroy $instance}
  }
  metric left_um [um [expr {$left * $::tile}]]
  metric bottom_um [um [expr {$bottom * $::tile}]]
  metric width_um [um [expr {$::width * $::tile}]]
  metric height_um [um [expr {$::height * $::tile}]]
  metric wires_a_tile [expr {double($wire) / $::width / $::height}]
  metric window_nets $kept
  metric window_cells [array size needed]
  route_in_detail
  metric window_drc_violations [drt::detailed_route_num_drvs]
}

# The run has failed already if the routes overflow, and the router would only spend hours to agree.
if {[global_overflow] == 0} route_window
