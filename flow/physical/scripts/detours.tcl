# Nets that break Liberty's limits through a detour. OpenROAD's repair judges a net by a shorter route than it has, and
# leaves clock nets alone.

set TIGHTER_LIMITS {30 45 60 75 90} ;# percent

# The names of the nets of one type, SIGNAL or CLOCK, on which a pin breaks a limit.
proc nets_beyond_limits {type} {
  lsort -unique [lmap pin [concat [sta::check_slew_limits NULL 1 NULL max] [sta::check_capacitance_limits NULL 1 NULL max]] {
    set terminal [$::block findITerm [get_full_name $pin]]
    expr {$terminal ne "NULL" && [[$terminal getNet] getSigType] eq $type ? [[$terminal getNet] getName] : [continue]}
  }]
}

# Each net is repaired to ever tighter limits, until it changes.
proc repair_detoured_nets {} {
  foreach name [nets_beyond_limits SIGNAL] {
    set before [rsz::design_area]
    foreach percent $::TIGHTER_LIMITS {
      rsz::repair_net_cmd [sta::find_net $name] 0 $percent $percent
      if {[rsz::design_area] != $before} break
    }
  }
}
