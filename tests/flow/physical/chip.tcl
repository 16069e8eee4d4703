# Times chip.v under its own constraints, before and after it reads the decoder's.

foreach file $given(lef) {read_lef $file}
read_liberty $given(liberty)
foreach file $given(netlists) {read_verilog $file}
link_design chip
create_clock -name $given(clock) -period 20 [get_ports clk]
set_input_delay -clock $given(clock) 3 [get_ports {rst_n in_*}]
set_output_delay -clock $given(clock) 3 [all_outputs]

proc report {when} {
  foreach pin [concat [all_registers -data_pins] [get_ports seen]] {
    foreach kind {max min} {
      foreach end [find_timing_paths -path_delay $kind -to $pin] {
        set name [string map {\\ ""} [get_full_name $pin]]
        puts "timed $when $name $kind [expr {[$end slack] * 1e9}] [expr {[$end data_required_time] * 1e9}]"
      }
    }
  }
}

report before
if {$given(instances) ne ""} {set tiny_instances $given(instances)}
read_sdc tiny.sdc
report after
