# How long the wire to one load takes.
report_slews load_one/A
set wire [lindex [get_timing_edges -from first/Y -to load_one/A] 0]
metric wire_ps [expr {1e12 * [lindex [$wire arc_delays [lindex [$wire timing_arcs] 0]] end]}]
