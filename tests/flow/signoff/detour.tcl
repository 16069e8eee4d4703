# In the first extraction, one net has 0.3 pF more than its route explains. `kept` says whether the repair saw to it.

set_dont_use {sky130_fd_sc_hd__dfxtp_2 sky130_fd_sc_hd__dfxtp_4} ;# or a larger driver would do
set_wire_rc -capacitance 2 -resistance 1e-3 ;# so that the net seems as long as those of a large layout

rename spef_of true_spef_of
proc spef_of {extraction} {
  set path [true_spef_of $extraction]
  if {[incr ::spefs_read] == 1} {
    set net {(\*I (\S+) O \*D sky130_fd_sc_hd__dfxtp_1\n(?:\*[IP] [^\n]*\n)*\*CAP\n)}
    if {![regsub $net [read_text $path] "\\1999 \\2 0.3\n" text]} {error "no register drives a net"}
    write_lines $path [list $text]
  }
  return $path
}

rename mend_timing true_mend_timing
proc mend_timing {} {
  true_mend_timing
  if {$::spefs_read == 1} {metric kept [limits_are_kept 0]}
}
