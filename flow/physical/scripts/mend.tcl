# Changes to a layout that is routed in detail. Each leaves the nets that it touches with guides and no wire.

set MOST_MENDS 4
set MOST_REPAIRS 10
# More violations than this come from congestion, which moving a few cells does not cure.
set MOST_MENDED [expr {max(300, $MANY_VIOLATIONS)}]
set SETUP_MARGIN 0.015 ;# of the period
set LIMIT_MARGIN 0.05

proc placement_of {instance} {
  list [$instance getMaster] [$instance getOrient] {*}[$instance getLocation]
}

proc placements {} {
  concat {*}[lmap instance [$::block getInsts] {list [$instance getName] [placement_of $instance]}]
}

proc is_as_before {instance before} {
  expr {[dict exists $before [$instance getName]] && [dict get $before [$instance getName]] eq [placement_of $instance]}
}

# Run a script that changes the netlist or unlocks cells. No other cell moves.
proc change_layout {script} {
  set before [placements]
  count_real_wires
  global_route -allow_congestion -start_incremental
  set ::unlocked {}
  uplevel 1 $script
  set unchanged [lmap instance [$::block getInsts] {
    if {![is_as_before $instance $before] || [dict exists $::unlocked $instance]} continue
    set instance
  }]
  while_locked $unchanged {timed detailed_placement}
  timed global_route -allow_congestion -end_incremental
}

# The global router now sees the wires themselves, so no tracks need be kept for them.
proc count_real_wires {} {
  foreach layer [dict keys $::setting(layers)] {set_global_routing_layer_adjustment $layer 0}
  grt::set_allow_congestion 1
}

# Give the cells under each violation free sites on both sides, more with each attempt, and have its nets routed afresh.
proc mend_violations {violations attempt} {
  set core [$::block getCoreArea]
  set site [[lindex [$::block getRows] 0] getSite]
  set reach [$site getWidth]
  set by_row {}
  foreach violation $violations {
    lassign [lindex $violation 0] x0 y0 x1 y1
    for {set y [expr {$y0 - $reach - [$site getHeight]}]} {$y <= $y1 + $reach + [$site getHeight]} {incr y [$site getHeight]} {
      dict lappend by_row [expr {$y / [$site getHeight]}] \
        [list [expr {$x0 - $reach}] [expr {$y0 - $reach}] [expr {$x1 + $reach}] [expr {$y1 + $reach}]]
    }
  }
  change_layout {
    foreach instance [$::block getInsts] {
      set row [expr {[lindex [$instance getLocation] 1] / [$site getHeight]}]
      if {[$instance isFixed] || ![dict exists $by_row $row]} continue
      foreach box [dict get $by_row $row] {
        if {[intersection $box [corners [$instance getBBox]]] ne ""} {dict set ::unlocked $instance 1}
      }
    }
    foreach instance [dict keys $::unlocked] {
      dpl::set_padding_inst $instance $attempt $attempt
      # Room alone has not helped, so try the row above, or one below.
      lassign [$instance getLocation] x y
      set y [expr {$y + ($attempt - 1) * (-1) ** $attempt * [$site getHeight]}]
      $instance setLocation $x [expr {max([$core yMin], min($y, [$core yMax] - [$site getHeight]))}]
    }
  }
  foreach instance [dict keys $::unlocked] {dpl::set_padding_inst $instance 0 0}
  foreach name [concat {*}[lmap violation $violations {lindex $violation 1}]] {
    set net [$::block findNet $name]
    if {$net ne "NULL" && [$net getWire] ne "NULL"} {odb::dbWire_destroy [$net getWire]}
  }
  puts "Made room around [dict size $::unlocked] cells, under [llength $violations] violations."
}

# Time the extracted wires, corner by corner. Returns whether a check fails, with timing left at that corner.
proc timing_is_missed {} {
  # Repair estimates the wires of the nets that it changes, and needs to have been told how.
  set_propagated_clock [get_clocks core]
  timed estimate_parasitics -placement
  if {$::hold_corner ne ""} {time_hold_at ""}
  foreach corner [list "" {*}[dict keys $::setting(hold_corners)]] {
    if {$corner ne ""} {time_hold_at $corner}
    timed read_spef {*}[expr {$corner eq "" ? "" : "-min"}] [spef_of [dict get $::setting(extraction) $corner]]
    timed time_for_repair
    set setup [sta::worst_slack -max]
    set hold [sta::worst_slack -min]
    puts "With extracted wires, setup slack is $setup ns, and hold slack $hold ns."
    if {$hold < 0 || ($corner eq "" && (![limits_are_kept 0] || ($setup < 0 && ![is_hopeless $setup])))} {return 1}
  }
  return 0
}

proc mend_timing {} {
  # In a routed design, repair_timing would look for global routes to buffer along, and find none.
  proc ::design_is_routed {args} {return 0}
  set early [lmap pin [sta::endpoints] {expr {[get_property $pin slack_min] < 0 ? [get_full_name $pin] : [continue]}}]
  set area [rsz::design_area]
  change_layout {
    if {$::hold_corner eq "" && ![limits_are_kept 0]} {
      repair_limits $::LIMIT_MARGIN
      repair_detoured_nets
    }
    if {[sta::worst_slack -max] < 0} {repair_setup_and_hold $::SETUP_MARGIN} else repair_hold
    delay_early_endpoints
    # Repair may put its own estimate in place of an extracted wire, and then see nothing to do.
    if {[rsz::design_area] == $area} {
      foreach name [lsort $early] {
        if {[set terminal [$::block findITerm $name]] ne "NULL"} {buffer_before $terminal}
      }
    }
  }
}

# Cells of one master and orientation that lie alike on the lowest tracks are reached at the same points.
proc access_class {instance} {
  lassign [placement_of $instance] master orientation x y
  set layers [dict keys $::setting(layers)]
  set offsets [lmap layer [lrange $layers 0 [lsearch -exact $layers $::setting(lowest_layer)]+1] {
    set place [expr {[is_horizontal $layer] ? $y : $x}]
    expr {$place - [lindex [tracks_of $layer] [expr {max(0, [lsearch -bisect -integer [tracks_of $layer] $place])}]]}
  }]
  list $master $orientation $offsets
}

# Returns whether the model has access points for every pin that the cell uses.
proc copy_pin_access {model instance} {
  $instance setPinAccessIdx [$model getPinAccessIdx]
  foreach from [$model getITerms] to [$instance getITerms] {
    if {[$to getNet] eq "NULL" || [[$to getNet] isSpecial]} continue
    if {![llength [set points [$from getPrefAccessPoints]]]} {return 0}
    foreach point $points {$to setAccessPoint [$point getMPin] $point}
  }
  return 1
}

# The router can only find the access points of all cells at once, which takes as long as several passes. So a new
# or moved cell takes those of another like it, where there is one.
proc renew_pin_access {before} {
  if {[placements] eq $before} return
  # Only pin_access makes the router read the cells again. It would not notice one that was resized.
  if {[info exists ::router_was_open]} {return [timed pin_access]}
  lassign {} changed unchanged
  foreach instance [$::block getInsts] {lappend [expr {[is_as_before $instance $before] ? "unchanged" : "changed"}] $instance}
  foreach instance $changed {set is_wanted([$instance getMaster]) 1}
  foreach instance $unchanged {
    if {[info exists is_wanted([$instance getMaster])]} {set models([access_class $instance]) $instance}
  }
  foreach instance $changed {
    if {![info exists models([access_class $instance])]} {
      $instance setLocationOrient [dict get {R0 MY MY R0 MX R180 R180 MX} [$instance getOrient]]
    }
    set class [access_class $instance]
    if {![info exists models($class)] || ![copy_pin_access $models($class) $instance]} {return [timed pin_access]}
  }
}

proc lacks_wires {} {
  foreach net [$::block getNets] {
    if {![$net isSpecial] && [$net getWire] eq "NULL" && [$net getITermCount] + [$net getBTermCount] > 1} {return 1}
  }
  return 0
}

# Do what the routed layout calls for. Returns whether there is more to route.
proc change_what_fails {} {
  upvar #0 routing routing
  if {0 < $routing(violations) && $routing(violations) <= $::MOST_MENDED && $routing(mends) < $::MOST_MENDS} {
    mend_violations [read_violations reports/drc.rpt] [incr routing(mends)]
    return 1
  }
  set routing(antennas) [timed check_antennas -report_file reports/antennas.rpt]
  if {$routing(violations) > 0 || $routing(repairs) == $::MOST_REPAIRS} {return 0}
  incr routing(repairs)
  write_db routed.odb
  timed call_python
  # Diodes come between extraction, which needs all wires, and timing, whose repair refuses a netlist changed since.
  if {$routing(antennas) > 0 && ![lift_antennas [read_antennas reports/antennas.rpt]] && $::setting(antenna_diode) ne ""} {
    count_real_wires
    set ::stubs [add_diodes_to_wires]
  }
  if {[timing_is_missed]} mend_timing
  file delete routed.odb {*}[glob *.spef]
  expr {[lacks_wires] || [dict size $::stubs]}
}

proc change_and_route {} {
  set before [placements]
  set ::stubs {}
  if {![change_what_fails]} {
    set ::routing(finished) 1
    return
  }
  draw_stubs_after $::stubs {timed renew_pin_access $before}
  reopen_router
  count_stalls_afresh
  route_until_clean_or_stalled
  drt::step_end
}
