# Antennas on the lowest layer of signals, in a layout that is routed in detail.
#
# A diode helps only if it is joined to the gate on that same layer, which its stub mostly is not. So the long wire
# moves two layers up instead. That needs no new cell.

set SHORTEST_LIFTED_TILES 3

# The layers on which each net breaks an antenna rule, from the report of check_antennas.
proc read_antennas {path} {
  set layers_by_net {}
  foreach line [split [read_text $path] \n] {
    if {[regexp {^Net: +(\S+)} $line -> net] || [regexp {^ +Layer: +(\S+)} $line -> layer]} continue
    if {[string match *(VIOLATED)* $line]} {dict set layers_by_net $net $layer 1}
  }
  dict map {net layers} $layers_by_net {dict keys $layers}
}

# The same route with its long wires on the lowest layer lifted. They come down wherever another guide meets them.
proc lifted_guides {guides} {
  set layers [dict keys $::setting(layers)]
  lassign [lrange $layers [lsearch -exact $layers $::setting(lowest_layer)] end] low middle high
  concat {*}[lmap guide $guides {
    lassign $guide layer box
    lassign [tiles_of_box {*}$box] x0 y0 x1 y1
    if {$layer ne $low || $high eq "" || $x1 - $x0 + $y1 - $y0 < $::SHORTEST_LIFTED_TILES} {list $guide} else {
      set lifted [list [list $high $box $high]]
      foreach other $guides {
        if {$other eq $guide} continue
        lassign [tiles_of_box {*}[lindex $other 1]] left bottom right top
        lassign [nearest_tile [list $left $bottom] [list $x0 $y0 $x1 $y1]] distance place
        if {[lindex [nearest_tile $place [list $left $bottom $right $top]] 0] > 0} continue
        set stack [box_of_tiles {*}$place {*}$place]
        lappend lifted [list $low $stack $middle] [list $middle $stack $high]
      }
      set lifted
    }
  }]
}

# Returns whether the wires were lifted, which they are if that deals with every violation. Their nets lose their wire.
proc lift_antennas {layers_by_net} {
  set routes {}
  dict for {name layers} $layers_by_net {
    set net [$::block findNet $name]
    set guides [guides_of $net]
    dict set routes $net [lifted_guides $guides]
    if {$layers ne [list $::setting(lowest_layer)] || [dict get $routes $net] eq $guides} {return 0}
  }
  dict for {net guides} $routes {
    odb::dbWire_destroy [$net getWire]
    set_guides $net [lsort -unique $guides]
  }
  puts "Lifted the long wires of [dict size $routes] nets off $::setting(lowest_layer)."
  return 1
}
