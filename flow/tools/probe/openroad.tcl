# Prints a line for each thing that this OpenROAD lacks. `probe(needs)` maps each command to its options.

proc lacks {what} {
  puts "lacks: $what"
}

# A command may leave its options to a helper, so its usage text counts as well as its code.
proc words_of {command} {
  set name [namespace origin $command]
  set text [expr {[info procs $name] eq "" ? "" : [info body $name]}]
  catch {append text " " $::sta::cmd_args([namespace tail $name])}
  regexp -all -inline -- {-\w+} $text
}

dict for {command options} $probe(needs) {
  if {[namespace which $command] eq ""} {
    lacks $command
    continue
  }
  foreach option $options {
    if {$option ni [words_of $command]} {lacks "$command $option"}
  }
}

# A name can stay while its answer changes. These are worked out by hand from cells.lib and design.v.
proc expect {what expected script} {
  if {[catch {expr {abs([uplevel #0 $script] - $expected) <= 1e-4 * abs($expected)}} right] || !$right} {
    lacks $what
  }
}

expect "a way to read a design" 2 {
  read_liberty cells.lib
  read_lef cells.lef
  read_verilog design.v
  link_design probe
  create_clock -name core -period 10 [get_ports clk]
  set_propagated_clock [get_clocks core]
  set_output_delay -clock core 1 [all_outputs]
  sta::worst_slack -max ;# A property of a pin crashes the timer before its first analysis.
  llength [get_cells *]
}
foreach property {arrival_min_rise arrival_max_rise} {
  expect "a pin's $property" 0.5 {get_property [get_pins register/CK] $property}
}
expect "a pin's slack_max" 6.5 {get_property [get_pins register/Q] slack_max}
expect "a pin's slack_min" 3.5 {get_property [get_pins register/Q] slack_min}
expect "a path's points" 2.5 {
  get_property [lindex [get_property [lindex [find_timing_paths -to q] 0] points] end] arrival
}
expect "a pin's activity" 3 {llength [get_property [get_pins register/Q] activity]}
expect "report_power's table of instances" 3e-9 {
  tee -variable text [list report_power -instances [get_cells register] -digits 8]
  lindex [regexp -inline {(\S+) +\S+ register} $text] 1
}
puts "probed"
