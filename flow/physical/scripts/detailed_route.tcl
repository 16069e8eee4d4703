# One round of detailed routing. The last round goes on to the end, and adds fill.
#
# The router forgets where it had trouble when it stops, so the result depends on where rounds end. They end at
# fixed points, and each is a step of its own. An interrupted run therefore ends with the same layout.

array set routing {mends 0 repairs 0 antennas 0 finished 0}
if {$setting(round) > 1} {
  array set routing [read_json inputs/routing.json]
  write_lines reports/drc.rpt [list [read_text inputs/drc.rpt]]
} elseif {[set overflow [global_overflow]] > 0} {
  utl::error GRT 116 "Global routing overflows by $overflow tracks, so detailed routing cannot succeed."
}

proc route_round {is_last} {
  upvar #0 routing routing
  if {$routing(passes) == 0} {
    if {$::setting(antenna_diode) ne ""} mend_antennas
    open_router
    if {$is_last} route_until_clean_or_stalled else route_pass
    drt::step_end
  } elseif {$routing(violations) > 0 && ![is_stalled]} {
    reopen_router
    route_until_clean_or_stalled
    drt::step_end
  } elseif {$::setting(may_change)} change_and_route
}

proc finish_layout {} {
  metric antenna_violations $::routing(antennas)
  locate_violations reports/drc.rpt
  metric wirelength_um $::routing(wirelength_um)
  metric wirelength_m [expr {$::routing(wirelength_um) / 1e6}]

  record_area
  if {[llength $::setting(fill)]} {filler_placement $::setting(fill)}
  global_connect
  check_placement
  check_power_grid -net $::setting(power_net)
  check_power_grid -net $::setting(ground_net)
  write_def outputs/$::setting(top).def
}

set is_last $setting(is_last)
while {!$routing(finished)} {
  route_round $is_last
  if {!$is_last} break
}
metric drc_violations $routing(violations)
foreach count {passes mends} {metric $count $routing($count)}
if {$is_last} finish_layout else {
  write_json outputs/routing.json [lsort -stride 2 [array get routing]]
  file copy -force reports/drc.rpt outputs/drc.rpt
}
write_db outputs/$setting(top).odb
