# A router that leaves these violations, pass by pass: two that resist, then a setback, then none.
set counts {2503 239 55 17 7 4 4 3 3 2 2 2 2 9 6 22 16 1 0}
proc router_step {args} {set ::routing(violations) [lindex $::counts $::routing(passes)-1]}
route_until_clean_or_stalled
puts "$routing(violations) after $routing(passes) passes"
