# The wires of the stage that is analysed. After synthesis there are none.

switch $setting(stage) {
  place {
    timed estimate_parasitics -placement
  }
  route {
    timed read_global_route_segments inputs/routes.txt
    timed estimate_parasitics -global_routing
  }
  gds {
    define_process_corner -ext_model_index 0 corner
    extract_parasitics -ext_model_file pdk/extraction.rules
    set factor $setting(capacitance_factor)
    if {$factor != 1} {adjust_rc -res_factor 1 -cc_factor $factor -gndc_factor $factor}
    write_spef reports/design.spef
    read_spef reports/design.spef
  }
}
