# Each net's capacitance: unrouted at 1 fF/um, as estimated from routes, for each layer alone at 1 fF/um, and as
# extracted.

set_wire_rc -capacitance 1 -resistance 1e-3
estimate_parasitics -placement -spef_file placement.spef

read_global_route_segments inputs/routes.txt
estimate_parasitics -global_routing -spef_file estimate.spef
foreach chosen [dict keys $setting(layers)] {
  foreach layer [dict keys $setting(layers)] {
    # OpenROAD takes 0 for "not set", and would use the LEF's value.
    set_layer_rc -layer $layer -capacitance [expr {$layer eq $chosen ? 1 : 1e-9}] -resistance 1e-3
  }
  estimate_parasitics -global_routing -spef_file $chosen.spef
}

# The first pass lays every wire. The others, at several times its cost, move a few by a track.
detailed_route -droute_end_iter 0
write_db outputs/$setting(top).odb
define_process_corner -ext_model_index 0 corner
extract_parasitics -ext_model_file pdk/extraction.rules
write_spef extracted.spef
metric units_per_um $units_per_um
