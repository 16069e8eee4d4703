# The rule on met1 is so strict that only the worst net breaks it, and there are no diodes.

set setting(antenna_diode) ""
set rule [[$tech findLayer met1] getDefaultAntennaRule]
for {set ratio 400} {[check_antennas] == 0} {incr ratio -2} {$rule setPSR $ratio}
