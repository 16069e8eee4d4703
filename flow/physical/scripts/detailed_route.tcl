# Antenna repair, detailed routing and fill.

set ANTENNA_ROUNDS 3
set QUICK_PASSES 14
set FEW_VIOLATIONS 11

# The router's own schedule rips up everything three times, and mends the last few violations by trying up to 45
# variants of each. On a few cores these take most of its time, so it only gets what these passes leave.
proc route_quickly {} {
  timed detailed_route -single_step_dr -output_drc reports/drc.rpt
  for {set pass 0} {$pass < $::QUICK_PASSES} {incr pass} {
    # Tiles a side and their offset, tries, the costs of a violation, of a past one and of a fixed shape,
    # the decay of past ones, whether to rip up all of a tile's nets, and whether to follow the guides.
    if {$pass < 2} {
      set report [logged drt::step_dr 7 [expr {-2 * $pass}] 3 8 [expr {8 * $pass}] 8 0.95 1 true]
    } elseif {$violations > $::FEW_VIOLATIONS} {
      set report [logged drt::step_dr 7 [expr {-(($pass - 2) % 7)}] 8 8 32 16 0.95 0 false]
    } else {
      set report [logged drt::step_dr 3 [expr {-(($pass - 2) % 3)}] 8 8 32 16 0.95 1 false]
    }
    if {[set violations [drt::detailed_route_num_drvs]] == 0} break
  }
  drt::step_end
  expr {$violations > 0 ? [route_in_detail] : $report}
}

if {[set overflow [global_overflow]] > 0} {
  utl::error GRT 116 "Global routing overflows by $overflow tracks, so detailed routing cannot succeed."
}

set diode $setting(antenna_diode)
set report [route_quickly]
for {set round 0} {$diode ne "" && $round < $ANTENNA_ROUNDS && [check_antennas] > 0} {incr round} {
  repair_antennas $diode
  set report [route_in_detail]
}
metric antenna_violations [check_antennas]
metric drc_violations [drt::detailed_route_num_drvs]

regexp {.*Total wire length = (\d+) um} $report -> wirelength
metric wirelength_um $wirelength
metric wirelength_m [expr {$wirelength / 1e6}]

record_area
if {[llength $setting(fill)]} {filler_placement $setting(fill)}
global_connect
check_placement
check_power_grid -net VDD
check_power_grid -net VSS
write_def outputs/$setting(top).def
write_db outputs/$setting(top).odb
