# Every delay straight from OpenSTA's graph, so that the reference owes nothing to an SDF file.
set file [open outputs/arcs.tsv w]
report_slews [lindex [all_outputs] 0]
foreach pin [concat [get_pins */*] [lmap port [all_inputs] {sta::get_port_pin_error port $port}]] {
  foreach vertex [$pin vertices] {
    set edges [$vertex out_edge_iterator]
    while {[$edges has_next]} {
      set edge [$edges next]
      if {[$edge role] in {setup hold recovery removal width}} continue
      foreach arc [$edge timing_arcs] {
        set delays [$edge arc_delays $arc]
        set mean_ps [expr {1e12 * [tcl::mathop::+ {*}$delays] / [llength $delays]}]
        set ends [lmap end [list $pin [$edge to_pin]] {get_full_name $end}]
        puts $file [join [list [$edge role] {*}$ends [$arc from_edge_name] [$arc to_edge_name] [$edge cond] $mean_ps] \t]
      }
    }
    $edges finish
  }
}
close $file

set file [open outputs/wires.tsv w]
foreach net [get_nets *] {
  foreach pin [get_pins -quiet -filter "direction == output" -of_objects $net] {
    puts $file "[get_full_name $pin]\t[$net wire_capacitance [sta::cmd_corner] max]"
  }
}
close $file

set file [open outputs/slews.tsv w]
foreach pin [get_pins -filter "direction == input" */*] {
  set vertex [lindex [$pin vertices] 0]
  puts $file [join [list [get_full_name $pin] [$vertex slew rise max] [$vertex slew fall max]] \t]
}
close $file
