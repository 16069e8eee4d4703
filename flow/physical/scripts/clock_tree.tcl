# The clock tree, buffers for slow nets, and setup and hold repair, all on a legal placement.

set MAX_SLEW_FO4 12
set ROUTING_MARGIN 0.03 ;# of the period, for what routed wires add to those estimated from placement

set sinks [timed build_local_clocks]
set buffers $setting(clock_buffers)
while {1} {
  set sinks [buffer_level $sinks $buffers [strongest $buffers] CLOCK 3]
  if {[llength $sinks] == 1} break
}
connect_sinks $sinks [$block findNet clk]

timed buffer_wide_nets

# estimate_parasitics skips the nets of an ideal clock.
set_propagated_clock [get_clocks core]
timed estimate_parasitics -placement
set_max_transition [expr {$MAX_SLEW_FO4 * $setting(fo4_ns)}] [current_design]
timed repair_design
# No optimize_mirroring follows: it breaks ties by memory address, so two runs could differ.
timed detailed_placement
timed estimate_parasitics -placement
timed propagate_clock
if {[repair_setup_and_hold $ROUTING_MARGIN]} {
  timed detailed_placement
  timed estimate_parasitics -placement
}
record_slacks
save_design
