# The wires' electrical values, and the loads and drivers outside.

dict for {layer values} $setting(layers) {
  set_layer_rc -layer $layer -capacitance [dict get $values capacitance_ff_per_um] \
    -resistance [expr {[dict get $values resistance_ohm_per_um] / 1000}]
}
dict for {via ohms} $setting(via_resistance_ohm) {
  set_layer_rc -via $via -resistance [expr {$ohms / 1000}]
}
if {$setting(signal_capacitance_ff_per_um) eq ""} {
  set_wire_rc -signal -layer $setting(signal_layer)
} else {
  set_wire_rc -signal -capacitance $setting(signal_capacitance_ff_per_um) \
    -resistance [expr {[dict get $setting(layers) $setting(signal_layer) resistance_ohm_per_um] / 1000}]
}
set_wire_rc -clock -layer $setting(clock_layer)

proc data_inputs {} {
  lsearch -all -inline -not -exact [all_inputs] [get_ports clk]
}

# The outside drives each input with the PDK's buffer, and loads each output with four of them.
proc constrain_ports {} {
  set cell [lindex [get_lib_cells $::setting(buffer)] 0]
  set pin [get_lib_pins -filter "direction == input" $::setting(buffer)/*]
  set_driving_cell -lib_cell $cell [data_inputs]
  set_load [expr {4 * [get_property [lindex $pin 0] capacitance]}] [all_outputs]
}

constrain_ports
