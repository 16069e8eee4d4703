# Global placement, with the pins put where the cells want them. It does not depend on the clock.

# Just over the utilization, so that the cells spread over the whole core and leave the wires most room.
set density [expr {min(1, [rsz::utilization] + 0.03)}]
set pin_layers [list -hor_layers $setting(horizontal_pins) -ver_layers $setting(vertical_pins)]

# Two savings for a large design. On a small one they save no time, and can add 8% of wire.
lassign {} first second
set bins [expr {2 ** int(log([llength [$block getInsts]]) / log(4) - 1)}]
if {$bins >= 128} {
  # The first pass only has to sort the cells, which a grid half as fine as the default does as well.
  set first [list -bin_grid_count $bins]
  # They are sorted then, so the penalty for density starts where it begins to tell. That saves 200 idle
  # iterations. At 10 the cells no longer follow their pins, and there is a tenth more wire.
  set second {-init_density_penalty 0.5}
}

timed global_placement -density $density -skip_io -overflow 0.3 {*}$first
timed place_pins {*}$pin_layers
timed global_placement -density $density -skip_initial_place {*}$second
# The cells have moved since. Left alone, the pins' wires would run along the edge of the die and jam it.
timed place_pins {*}$pin_layers
save_design
