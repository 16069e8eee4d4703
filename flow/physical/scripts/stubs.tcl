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

# A wire's centre lines, each as a layer and a box. A via is a point on both of its layers.
proc parts_of {wire} {
  set decoder [odb::new_dbWireDecoder]
  $decoder begin $wire
  lassign {} parts last
  while {[set code [$decoder next]] != $::odb::dbWireDecoder_END_DECODE} {
    set layer [[$decoder getLayer] getName]
    if {$code == $::odb::dbWireDecoder_POINT || $code == $::odb::dbWireDecoder_POINT_EXT} {
      set point [lrange [$decoder [expr {$code == $::odb::dbWireDecoder_POINT ? "getPoint" : "getPoint_ext"}]] 0 1]
      lappend parts [list $layer [box_between [expr {$last eq "" ? $point : $last}] $point]]
      set last $point
    } elseif {$code == $::odb::dbWireDecoder_TECH_VIA || $code == $::odb::dbWireDecoder_VIA} {
      lappend parts [list $layer [concat $last $last]]
    } elseif {$code == $::odb::dbWireDecoder_PATH} {
      set last {}
    }
  }
  return $parts
}

proc box_between {one other} {
  concat [lmap a $one b $other {expr {min($a, $b)}}] [lmap a $one b $other {expr {max($a, $b)}}]
}

proc grown {box by} {
  lmap edge $box sign {-1 -1 1 1} {expr {$edge + $sign * $by}}
}

# The steps from one place to another, each a layer and a point, with the legs on these layers in turn.
proc stub_along {from to legs} {
  set layers [dict keys $::setting(layers)]
  set steps [list $from]
  foreach name [list {*}$legs [lindex $to 0]] {
    set point [lassign [lindex $steps end] layer]
    set axis [expr {![is_horizontal $name]}]
    set next [lreplace $point $axis $axis [lindex $to $axis+1]]
    if {$next eq $point && $name in $legs} continue
    set level [lsearch -exact $layers $layer]
    while {[lindex $layers $level] ne $name} {
      incr level [expr {$level < [lsearch -exact $layers $name] ? 1 : -1}]
      lappend steps [list [lindex $layers $level] {*}$point]
    }
    if {$next ne $point} {lappend steps [list $name {*}$next]}
  }
  return $steps
}

# The router loses its way in a net whose wire lies on itself. So a stub may meet the wire only where it starts.
proc is_clear {steps parts} {
  set start [lrange [lindex $steps 0] 1 2]
  foreach before [lrange $steps 0 end-1] step [lrange $steps 1 end] {
    set point [lassign $step layer]
    set width [[$::tech findLayer $layer] getWidth]
    set from [lrange $before 1 2]
    if {$before eq [lindex $steps 0] && $layer eq [lindex $before 0]} {
      set from [lmap a $start b $point {expr {$a + (($b > $a) - ($b < $a)) * ($width + 2)}}]
    }
    foreach part $parts {
      if {[lindex $part 0] ne $layer} continue
      if {[intersection [grown [lindex $part 1] 1] [grown [box_between $from $point] $width]] ne ""} {return 0}
    }
  }
  return 1
}

# From the via on the gate's pin. Returns whether there was a way.
proc draw_stub {wire gate diode} {
  set layers [dict keys $::setting(layers)]
  set lowest [lsearch -exact $layers $::setting(lowest_layer)]
  set parts [parts_of $wire]
  set pin_layer [lindex [access_point $gate] 0]
  set above [lindex $layers [lsearch -exact $layers $pin_layer]+1]
  foreach part $parts {
    lassign $part layer box
    if {$layer ne $pin_layer || [intersection [grown $box 1] [corners [$gate getBBox]]] eq ""} continue
    set start [lrange $box 0 1]
    if {[list $above [concat $start $start]] ni $parts} continue
    foreach legs [list [lrange $layers $lowest $lowest+1] [lreverse [lrange $layers $lowest $lowest+1]]] {
      set steps [stub_along [list $above {*}$start] [access_point $diode] $legs]
      if {![is_clear $steps $parts]} continue
      encode_steps $wire $steps
      return 1
    }
  }
  return 0
}

# Each is a path of its own, as the router writes them.
proc encode_steps {wire steps} {
  set layers [dict keys $::setting(layers)]
  set encoder [odb::new_dbWireEncoder]
  $encoder append $wire
  foreach before [lrange $steps 0 end-1] step [lrange $steps 1 end] {
    set point [lassign $before from]
    set next [lassign $step to]
    set lower [expr {[lsearch -exact $layers $from] < [lsearch -exact $layers $to] ? $from : $to}]
    $encoder newPath [$::tech findLayer $lower] ROUTED
    $encoder addPoint {*}$point
    if {$from eq $to} {$encoder addPoint {*}$next} else {$encoder addTechVia [via_above $lower]}
  }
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
    set drawn [dict map {gate own} [diodes_by_gate $net [dict get $diodes_by_net $net]] {
      tcl::mathfunc::min {*}[lmap diode $own {draw_stub $wire $gate $diode}]
    }]
    if {0 in [dict values $drawn]} {odb::dbWire_destroy $wire} else {incr kept}
  }
  if {[info exists kept]} {puts "$kept nets keep their wire, with a stub to each new diode."}
}
