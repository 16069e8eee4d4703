add_global_connection -net vdd -pin_pattern {^(VPWR|VPB)$} -power
add_global_connection -net vss -pin_pattern {^(VGND|VNB)$} -ground
