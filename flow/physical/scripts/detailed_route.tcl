# Antenna repair, detailed routing and fill.

set ANTENNA_ROUNDS 3

if {[set overflow [global_overflow]] > 0} {
  utl::error GRT 116 "Global routing overflows by $overflow tracks, so detailed routing cannot succeed."
}

set diode $setting(antenna_diode)
set report [route_in_detail]
for {set round 0} {$diode ne "" && $round < $ANTENNA_ROUNDS && [check_antennas] > 0} {incr round} {
  repair_antennas $diode
  set report [route_in_detail]
}
metric antenna_violations [check_antennas]
metric drc_violations [drt::detailed_route_num_drvs]

regexp {.*Total wire length = (\d+) um} $report -> wirelength
metric wirelength_um $wirelength

record_area
if {[llength $setting(fill)]} {filler_placement $setting(fill)}
global_connect
check_placement
check_power_grid -net VDD
check_power_grid -net VSS
write_def outputs/$setting(top).def
write_db outputs/$setting(top).odb
