# The routers' grid of tiles, and guides on it for the detailed router to follow.

set tile [$block getGCellTileSize]
set die [$block getDieArea]
set columns [expr {max(1, [$die dx] / $tile)}]
set rows [expr {max(1, [$die dy] / $tile)}]
set tech [ord::get_db_tech]

# The box of a range of tiles, cut to the die. The last column and row are oversize.
proc box_of_tiles {x0 y0 x1 y1} {
  list [expr {max(0, $x0) * $::tile}] [expr {max(0, $y0) * $::tile}] \
    [expr {$x1 + 1 < $::columns ? ($x1 + 1) * $::tile : [$::die xMax]}] \
    [expr {$y1 + 1 < $::rows ? ($y1 + 1) * $::tile : [$::die yMax]}]
}

proc tile_at {x y} {
  list [expr {min($x / $::tile, $::columns - 1)}] [expr {min($y / $::tile, $::rows - 1)}]
}

proc tiles_of_box {x0 y0 x1 y1} {
  concat [tile_at $x0 $y0] [tile_at [expr {$x1 - 1}] [expr {$y1 - 1}]]
}

# A via's guide names its other layer. The router crashes on a guide with none, so a wire's names its own.
proc add_guide {net name box {other ""}} {
  if {$other eq ""} {set other $name}
  odb::dbGuide_create $net [$::tech findLayer $name] [$::tech findLayer $other] [odb::new_Rect {*}$box] 0
}

# Each as the arguments of add_guide.
proc guides_of {net} {
  lmap guide [$net getGuides] {
    list [[$guide getLayer] getName] [corners [$guide getBox]] [[$guide getViaLayer] getName]
  }
}

proc set_guides {net guides} {
  foreach guide [$net getGuides] {odb::dbGuide_destroy $guide}
  foreach guide $guides {add_guide $net {*}$guide}
}

# Guides from a tile of a layer to a cell's pin in another tile, on the two lowest layers of signals.
proc guides_to_pin {layer from to} {
  set layers [dict keys $::setting(layers)]
  set lowest [lsearch -exact $layers $::setting(lowest_layer)]
  set level [lsearch -exact $layers $layer]
  set corner [list [lindex $to 0] [lindex $from 1]]
  set guides {}
  foreach name [lrange $layers $lowest $lowest+1] {
    lassign [expr {[is_horizontal $name] ? [concat $from $corner] : [concat $corner $to]}] x0 y0 x1 y1
    if {$x0 == $x1 && $y0 == $y1} continue
    lappend guides [list $name [box_of_tiles [expr {min($x0, $x1)}] [expr {min($y0, $y1)}] \
      [expr {max($x0, $x1)}] [expr {max($y0, $y1)}]] $name]
  }
  set second [expr {$lowest + 1}]
  foreach {place bottom top} [list $from [expr {min($level, $lowest)}] [expr {max($level, $second)}] \
    $corner $lowest $second $to 0 $second] {
    set box [box_of_tiles {*}$place {*}$place]
    foreach below [lrange $layers $bottom $top-1] above [lrange $layers $bottom+1 $top] {
      lappend guides [list $below $box $above] [list $above $box $below]
    }
  }
  return $guides
}
