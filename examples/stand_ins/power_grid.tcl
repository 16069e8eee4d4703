set_voltage_domain -power vdd -ground vss
define_pdn_grid -name core -pins met5
add_pdn_stripe -followpins -layer met1 -width 0.48
add_pdn_stripe -layer met4 -width 1.6 -pitch 27.14 -offset 13.57
add_pdn_stripe -layer met5 -width 1.6 -pitch 27.2 -offset 13.6
add_pdn_connect -layers {met1 met4}
add_pdn_connect -layers {met4 met5}
