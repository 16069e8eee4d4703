# Setup and hold repair, in bounded time.

set HOPELESS 0.75 ;# a path that overruns by this share of the period is past repair
set MAX_ENDPOINTS 2000
set REPAIRS_A_PASS 10 ;# on the worst paths; each pass is followed by an update of timing, which is the cost
set MOVES sizeup,buffer,split ;# the quick ones: without pin swaps, cloning and removal of buffers
set HOLD_MARGIN_FO4 0.5

# Hold then takes the -min libraries alone. This must precede any repair: the resizer keeps a pointer to an
# analysis point, which a change of type frees.
set_operating_conditions -analysis_type bc_wc

# Where a library gives its pins a range of capacitance, a clock edge has an early and a late time. Sign-off takes
# the worse for the capture, but bc_wc takes that of the launch. So repair leaves room for their largest difference.
proc time_for_repair {} {
  propagate_clock
  set_clock_uncertainty -hold [expr {$::clock_spread_fo4 * [hold_fo4_ns]}] [get_clocks core]
  demand_setup_margin 0
}

proc demand_setup_margin {margin_ns} {
  set_clock_uncertainty -setup $margin_ns [get_clocks outside]
  set_clock_uncertainty -setup [expr {$margin_ns + $::clock_spread_fo4 * $::setting(fo4_ns)}] [get_clocks core]
}

proc is_hopeless {slack} {
  expr {$slack < -$::HOPELESS * $::setting(period_ns)}
}

# `share` of the period is the setup slack to aim for. Returns whether a repair was tried.
proc repair_setup_and_hold {share} {
  set margin [expr {$share * $::setting(period_ns)}]
  set slack [sta::worst_slack -max]
  set changed 0
  if {[is_hopeless $slack]} {
    puts "Setup slack is $slack ns, which is past repair."
  } elseif {$slack < $margin} {
    # Repair stops when the total negative slack stops falling, which with -setup_margin is at a slack of zero.
    demand_setup_margin $margin
    set percent [expr {min(100, 100.0 * $::MAX_ENDPOINTS / max(1, [sta::endpoint_violation_count max]))}]
    timed repair_timing -setup -repair_tns $percent -skip_last_gasp -sequence $::MOVES \
      -max_repairs_per_pass $::REPAIRS_A_PASS
    demand_setup_margin 0
    set changed 1
  }
  expr {[repair_hold] || $changed}
}

proc hold_margin {} {
  expr {$::HOLD_MARGIN_FO4 * [hold_fo4_ns]}
}

# Repair aims higher than this, so that one round mostly suffices.
proc hold_is_safe {} {
  expr {[sta::worst_slack -min] >= [hold_margin] / 2}
}

proc repair_hold {} {
  if {[sta::worst_slack -min] >= [hold_margin]} {return 0}
  timed repair_timing -hold -hold_margin [hold_margin] -max_buffer_percent 50
  return 1
}

# Whether every pin keeps a share of Liberty's limits on slew and capacitance to spare.
proc limits_are_kept {share} {
  expr {[has_to_spare $share [sta::max_slew_check_slack] [sta::max_slew_check_limit]]
    && [has_to_spare $share [sta::max_capacitance_check_slack] [sta::max_capacitance_check_limit]]}
}

# A library may state no limit, which is then infinite.
proc has_to_spare {share slack limit} {
  expr {$slack >= ($share ? $share * $limit : 0)}
}

# Returns whether the netlist changed. Repair aims higher than `share`, so that one round mostly suffices.
proc repair_limits {share} {
  if {[limits_are_kept $share]} {return 0}
  set before [rsz::design_area]
  set percent [expr {100 * $share + 10}]
  timed repair_design -slew_margin $percent -cap_margin $percent
  expr {[rsz::design_area] != $before}
}
