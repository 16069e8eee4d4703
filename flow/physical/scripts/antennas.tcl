# Antenna repair that moves no cell and keeps each net's global route.
#
# Left to itself, repair_antennas pushes cells aside, and undoes the mirroring of all. It then routes their nets again
# with no regard for other wires or for the tracks kept for pins, and heaps diodes beside the gates. In a dense layout
# that leaves places which cannot be routed. So it only decides which nets get diodes, and how many.

set ANTENNA_MARGIN 20 ;# percent, for what detailed routing may add

# Run a script during which the placer moves none of these.
proc while_locked {instances script} {
  set movable [lmap instance $instances {expr {[$instance isFixed] ? [continue] : $instance}}]
  foreach instance $movable {$instance setPlacementStatus LOCKED}
  uplevel 1 $script
  foreach instance $movable {$instance setPlacementStatus PLACED}
}

# How far a tile lies from a range of tiles, and the nearest of them.
proc nearest_tile {place tiles} {
  lassign $place x y
  lassign $tiles x0 y0 x1 y1
  set column [expr {max($x0, min($x, $x1))}]
  set row [expr {max($y0, min($y, $y1))}]
  list [expr {abs($column - $x) + abs($row - $y)}] [list $column $row]
}

proc tile_of {item} {
  set box [$item getBBox]
  tile_at [expr {([$box xMin] + [$box xMax]) / 2}] [expr {([$box yMin] + [$box yMax]) / 2}]
}

# The diodes, by the gate that they lie nearest to.
proc diodes_by_gate {net diodes} {
  set gates [lmap pin [$net getITerms] {
    if {![$pin isInputSignal] || [[[$pin getInst] getMaster] getName] eq $::setting(antenna_diode)} continue
    set pin
  }]
  set found {}
  foreach diode $diodes {
    lassign [[$diode getInst] getLocation] x y
    set distances [lmap gate $gates {
      set box [[$gate getInst] getBBox]
      list [expr {max([$box xMin] - $x, $x - [$box xMax], 0) + abs([$box yMin] - $y)}] $gate
    }]
    dict lappend found [lindex [lsort -integer -index 0 $distances] 0 1] $diode
  }
  return $found
}

# The layer and the tile at which a route comes down to a gate.
proc route_at_gate {guides gate} {
  set layers [dict keys $::setting(layers)]
  set ends [lmap guide $guides {
    lassign $guide layer box
    if {$layer ni [lrange $layers 0 [lsearch -exact $layers $::setting(lowest_layer)]]} continue
    list {*}[nearest_tile [tile_of $gate] [tiles_of_box {*}$box]] $layer
  }]
  lassign [lindex [lsort -integer -index 0 $ends] 0] distance place layer
  list $layer $place
}

# The layer of a route's longest wire, and the tile along it with the fewest pins.
proc roomiest_on_route {guides pins} {
  set sizes [lmap guide $guides {
    lassign [tiles_of_box {*}[lindex $guide 1]] x0 y0 x1 y1
    list [expr {$x1 - $x0 + $y1 - $y0}] [lindex $guide 0] $x0 $y0 $x1 $y1
  }]
  lassign [lindex [lsort -integer -index 0 $sizes] end] length layer x0 y0 x1 y1
  set counts {}
  for {set x $x0} {$x <= $x1} {incr x} {
    for {set y $y0} {$y <= $y1} {incr y} {
      set count 0
      foreach dx {0 -1 1 0 0} dy {0 0 0 -1 1} {
        set near [list [expr {$x + $dx}] [expr {$y + $dy}]]
        if {[dict exists $pins $near]} {incr count [dict get $pins $near]}
      }
      lappend counts [list $count [list $x $y]]
    }
  }
  list $layer [lindex [lsort -integer -index 0 $counts] 0 1]
}

# Returns where each diode is to join its net. One diode protects a gate until the driver is connected, so it stays
# beside the gate. More are needed only by a very long wire, and serve anywhere along that wire.
proc spread_diodes {diodes_by_net routes} {
  set pins [pins_by_tile]
  set core [$::block getCoreArea]
  set joins {}
  dict for {net diodes} $diodes_by_net {
    set guides [dict get $routes $net]
    dict for {gate own} [diodes_by_gate $net $diodes] {
      set more [lassign $own first]
      dict set joins $first [route_at_gate $guides $gate]
      [$first getInst] setLocation {*}[[$gate getInst] getLocation]
      if {![llength $more]} continue
      lassign [set join [roomiest_on_route $guides $pins]] layer place
      lassign [box_of_tiles {*}$place {*}$place] x y
      dict incr pins $place [expr {3 * [llength $more]}]
      foreach diode $more {
        dict set joins $diode $join
        [$diode getInst] setLocation [expr {max($x, [$core xMin])}] [expr {max($y, [$core yMin])}]
      }
    }
  }
  return $joins
}

# Before routing, this also makes some long wires change layer. Afterwards, a net that gets a diode loses its wire.
proc mend_antennas {} {
  set cells [$::block getInsts]
  set routes {}
  foreach net [$::block getNets] {dict set routes $net [guides_of $net]}
  grt::set_allow_congestion 1
  while_locked $cells {timed repair_antennas $::setting(antenna_diode) -ratio_margin $::ANTENNA_MARGIN}

  foreach cell $cells {set is_old($cell) 1}
  set diodes_by_net {}
  foreach cell [$::block getInsts] {
    if {[info exists is_old($cell)]} continue
    $cell setPlacementStatus PLACED
    foreach pin [$cell getITerms] {
      if {[$pin getNet] ne "NULL" && ![[$pin getNet] isSpecial]} {dict lappend diodes_by_net [$pin getNet] $pin}
    }
  }
  if {![dict size $diodes_by_net]} return
  set joins [spread_diodes $diodes_by_net $routes]
  while_locked $cells {timed detailed_placement}
  dict for {net diodes} $diodes_by_net {
    set added [lmap diode $diodes {guides_to_pin {*}[dict get $joins $diode] [tile_of $diode]}]
    set_guides $net [concat [dict get $routes $net] [lsort -unique [concat {*}$added]]]
  }
}
