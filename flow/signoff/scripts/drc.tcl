# Magic's design rule check of the layout, and then of a probe that must break the rules.

# Writes the cell's extent, then a line for each error: a box in um, and its rule.
proc check {gds cell report} {
  gds read $gds
  load $cell
  select top cell
  expand
  # A hierarchical check is slower, and takes a cell that has no neighbour as checked already.
  flatten -nolabels flat-$cell
  load flat-$cell
  select top cell
  set scale [cif scale out]
  set file [open $report w]
  foreach {rule boxes} [list extent [list [box values]] {*}[drc listall why]] {
    foreach box $boxes {
      foreach units $box {puts -nonewline $file [format "%.3f\t" [expr {$units * $scale}]]}
      puts $file [string map {\n " "} $rule]
    }
  }
  close $file
}

proc main {} {
  drc off
  drc euclidean on
  if {$::setting(style) ni [drc listall style]} {
    error "the deck has no DRC style $::setting(style), only: [drc listall style]"
  }
  drc style $::setting(style)
  check inputs/$::setting(top).gds $::setting(top) reports/layout.tsv
  check reports/probe.gds rule-probe reports/probe.tsv
}

# Left to itself, Magic goes on after an error, and exits with status 0.
if {[catch main message]} {
  puts "Error: $message"
} else {
  puts "Checks finished."
}
quit -noprompt
