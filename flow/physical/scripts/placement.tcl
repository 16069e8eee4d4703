# Global placement, with the pins put where the cells want them. It does not depend on the clock.

# Just over the utilization, so that the cells spread over the whole core and leave the wires most room.
set density [expr {min(1, [rsz::utilization] + 0.03)}]
set pin_layers [list -hor_layers $setting(horizontal_pins) -ver_layers $setting(vertical_pins)]

# The first pass only has to sort the cells, which a grid half as fine as the default does as well.
set bins [expr {max(4, 2 ** int(log([llength [$block getInsts]]) / log(4) - 1))}]
timed global_placement -density $density -skip_io -overflow 0.3 -bin_grid_count $bins
timed place_pins {*}$pin_layers
# The cells are sorted already, so the penalty for density starts where it begins to tell. That saves 200 idle
# iterations. At 10 the cells no longer follow their pins, and there is a tenth more wire.
timed global_placement -density $density -skip_initial_place -init_density_penalty 0.5
# The cells have moved since. Left alone, the pins' wires would run along the edge of the die and jam it.
timed place_pins {*}$pin_layers
save_design
