# Diodes for a layout that is routed in detail, with the wires of their nets kept.
#
# Routing a long net afresh in a full layout makes dozens of violations, and other antennas. So each diode gets a stub
# from its gate's pin, drawn with no regard for other wires. The router then mends what that breaks, on the spot.

set STUB_ANTENNA_MARGIN 10 ;# percent, for what mending other nets may add
set LONGEST_STUB_TILES 3
suppress_message ODB 62 ;# that a copy of a wire has no net

# Returns the new diodes' pins by net, for the nets that keep their wire.
proc add_diodes_to_wires {} {
  foreach net [$::block getNets] {
    if {[$net getWire] eq "NULL"} continue
    set copies($net) [odb::dbWire_create $::block]
    $copies($net) append [$net getWire]
  }
  foreach cell [$::block getInsts] {set is_old($cell) 1}
  set ::ANTENNA_MARGIN $::STUB_ANTENNA_MARGIN
  mend_antennas
  set kept {}
  foreach net [$::block getNets] {
    if {![info exists copies($net)]} continue
    set diodes {}
    if {[$net getWire] eq "NULL"} {
      set diodes [lmap pin [$net getITerms] {expr {[info exists is_old([$pin getInst])] ? [continue] : $pin}}]
    }
    if {[llength $diodes] && [are_near_gates $net $diodes]} {
      $copies($net) attach $net
      dict set kept $net $diodes
    } else {
      odb::dbWire_destroy $copies($net)
    }
  }
  return $kept
}

proc are_near_gates {net diodes} {
  dict for {gate own} [diodes_by_gate $net $diodes] {
    foreach diode $own {
      lassign [nearest_tile [tile_of $diode] [lrepeat 2 {*}[tile_of $gate]]] distance
      if {$distance > $::LONGEST_STUB_TILES} {return 0}
    }
  }
  return 1
}

# The layer and the place at which the router would reach a pin.
proc access_point {pin} {
  set point [lindex [$pin getPrefAccessPoints] 0]
  lassign [[$pin getInst] getLocation] x y
  lassign [$point getPoint] dx dy
  list [[$point getLayer] getName] [expr {$x + $dx}] [expr {$y + $dy}]
}

proc via_above {name} {
  foreach via [$::tech getVias] {
    if {[$via isDefault] && [[$via getBottomLayer] getName] eq $name} {return $via}
  }
  error "the LEF has no default via above $name"
}

# Each part is a path of its own, as the router writes them.
proc start_path {encoder layer point} {
  $encoder newPath [$::tech findLayer $layer] ROUTED
  $encoder addPoint {*}$point
}

proc add_vias {encoder point args} {
  set layers [dict keys $::setting(layers)]
  lassign [lsort -integer [lmap name $args {lsearch -exact $layers $name}]] bottom top
  foreach name [lrange $layers $bottom $top-1] {
    start_path $encoder $name $point
    $encoder addTechVia [via_above $name]
  }
}

proc draw_stub {wire gate diode} {
  set point [lassign [access_point $gate] layer]
  set end [lassign [access_point $diode] last_layer]
  set layers [dict keys $::setting(layers)]
  set lowest [lsearch -exact $layers $::setting(lowest_layer)]
  set encoder [odb::new_dbWireEncoder]
  $encoder append $wire
  foreach name [lrange $layers $lowest $lowest+1] {
    set axis [expr {![is_horizontal $name]}]
    set next [lreplace $point $axis $axis [lindex $end $axis]]
    if {$next eq $point} continue
    add_vias $encoder $point $layer $name
    start_path $encoder $name $point
    $encoder addPoint {*}$next
    lassign [list $name $next] layer point
  }
  add_vias $encoder $point $layer $last_layer
  $encoder end
}

# Run the script that finds the diodes' access points, and draw the stubs. The router keeps its own copy of a wire
# until it sees the net without one, so the wires are taken off meanwhile.
proc draw_stubs_after {diodes_by_net script} {
  set wires {}
  foreach net [dict keys $diodes_by_net] {
    # A net that has lost its wire to another repair is routed whole.
    if {[set wire [$net getWire]] eq "NULL"} continue
    $wire detach
    dict set wires $net $wire
  }
  uplevel 1 $script
  dict for {net wire} $wires {
    $wire attach $net
    dict for {gate own} [diodes_by_gate $net [dict get $diodes_by_net $net]] {
      foreach diode $own {draw_stub $wire $gate $diode}
    }
  }
}
