# Stands in for extraction, so that parasitics.tcl reads the wires that a test has written.
foreach command {define_process_corner extract_parasitics adjust_rc} {proc $command {args} {}}
proc write_spef {path} {file copy inputs/planted.spef $path}
