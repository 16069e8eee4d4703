# What every OpenROAD step starts with: the design and its libraries.

set metrics {}

proc metric {name value} {
  dict set ::metrics $name $value
}

proc write_metrics {} {
  set pairs [lmap {name value} $::metrics {format {"%s": %.10g} $name $value}]
  write_lines outputs/$::setting(step).json [list "{[join $pairs {, }]}"]
}

proc write_lines {path lines} {
  set file [open $path w]
  foreach line $lines {puts $file $line}
  close $file
}

# Run a command, and log the processor time that it took.
proc timed {args} {
  set start [sta::user_run_time]
  set result [uplevel 1 $args]
  puts [format "%s took %.1f s of CPU" [lindex $args 0] [expr {[sta::user_run_time] - $start}]]
  flush stdout
  return $result
}

# Run a command, and return what it logged. Some figures are only printed.
proc logged {args} {
  tee -variable text [list timed {*}$args]
  return $text
}

proc um {units} {
  expr {double($units) / $::units_per_um}
}

proc area_um2 {box} {
  expr {[um [$box dx]] * [um [$box dy]]}
}

# For following growth from step to step. The count has the taps in it, and the area has not.
proc record_area {} {
  metric instances [llength [$::block getInsts]]
  metric instance_um2 [expr {[rsz::design_area] * 1e12}]
}

proc save_design {} {
  record_area
  write_db outputs/$::setting(top).odb
}

proc exclude_cells {} {
  foreach pattern $::setting(dont_use) {
    set cells [get_lib_cells -quiet $pattern]
    if {[llength $cells]} {set_dont_use $cells}
  }
}

foreach file $setting(liberty) {read_liberty pdk/$file}
if {[info exists setting(lef)]} {
  foreach file $setting(lef) {read_lef pdk/$file}
  read_verilog inputs/$setting(top).vg
  link_design $setting(top)
} else {
  read_db inputs/$setting(top).odb
}
set block [ord::get_db_block]
set units_per_um [$block getDbUnitsPerMicron]
set_cmd_units -time ns -capacitance fF -resistance kOhm -distance um -power mW

exclude_cells
