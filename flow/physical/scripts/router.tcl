# The detailed router, pass by pass, as both the whole layout and its windows use it.
#
# The router's own schedule rips up everything three times, in large tiles, and takes violations lightly. This one
# is several times as quick.

# With this many violations or fewer, a pass that rips up only their nets tries up to 45 variants of a large tile
# for each. In dense wires that takes minutes, so it comes last, after passes that rip up all in small tiles.
set FEW_VIOLATIONS 11
set SMALL_TILES {{2 0} {2 -1} {3 -1} {2 -1} {2 0} {3 -2} {3 0}} ;# each with its offset
# Above this many, passes are quick and impatient. A large layout has more places that resist such passes.
proc many_violations {} {
  expr {max(200, [llength [$::block getNets]] / 100)}
}
set MANY_VIOLATIONS [many_violations]
set CLUSTER_TILES 3

# What a round hands on to the next. `stalls` counts the passes since the violations were `fewest`.
array set routing {passes 0 violations 0 fewest 0 stalls 0}

proc global_overflow {} {
  dict get [read_json inputs/global_route.json] overflow
}

proc open_router {args} {
  set ::router_was_open 1
  timed detailed_route -single_step_dr -output_drc reports/drc.rpt {*}$args
}

# Take up a routed layout. The database has its wires, but not its violations. Nets with no wire are routed.
proc reopen_router {} {
  open_router -no_pin_access
  router_step "The check" 4 0 2 64 32 128 0.95 3 true
  # The router would visit every tile in its second iteration too. An offset beyond the die leaves it none.
  drt::step_dr 4 1000000 1 64 32 128 0.95 3 false
}

# The arguments are the tiles a side and their offset; the tries; the costs of a violation, of a past one and of a
# fixed shape; the decay of past ones; what to rip up; and whether to follow the guides. A pass rips up the nets
# with violations (0), all nets in tiles with violations (1), the nets near violations (2), or the nets that had no
# wire (3).
proc router_step {title args} {
  puts "$title of detailed routing starts with $::routing(violations) violations."
  flush stdout
  regexp {Total wire length = (\d+) um} [logged drt::step_dr {*}$args] -> ::routing(wirelength_um)
  set ::routing(violations) [drt::detailed_route_num_drvs]
  puts "$title of detailed routing leaves $::routing(violations) violations."
  flush stdout
}

# How many passes in a row may remove less than a tenth of the violations. A pass that rips up whole tiles may leave
# many more than it found, so this goes by the fewest so far.
proc patience {} {
  set fewest [expr {min($::routing(fewest), $::routing(violations))}]
  expr {$fewest > $::MANY_VIOLATIONS ? 3 : $fewest > $::FEW_VIOLATIONS ? 6 : 15}
}

proc is_stalled {} {
  expr {$::routing(stalls) >= [patience]}
}

proc route_pass {} {
  upvar #0 routing routing
  set pass $routing(passes)
  set title "Pass [incr routing(passes)]"
  set left $routing(violations)
  set tiles [expr {$routing(stalls) < 2 ? 3 : 5}]
  set offset [expr {-(2 * $pass % $tiles)}]
  # Dear violations clear congestion soonest. Some rules the search only learns from past violations, which then
  # have to be the dearer.
  set learns [expr {$pass % 2 == 0 && ($left <= $::MANY_VIOLATIONS || $routing(stalls) > 0)}]
  set costs [expr {$learns ? {8 32 16} : {64 32 128}}]
  if {$pass == 0} {
    router_step $title 3 0 2 16 16 32 0.95 1 true
  } elseif {$left > $::MANY_VIOLATIONS} {
    router_step $title $tiles $offset 3 {*}$costs 0.95 0 false
  } elseif {$left > $::FEW_VIOLATIONS} {
    # What is left by now is mostly hemmed in by wires that have no violation themselves.
    router_step $title $tiles $offset 8 {*}[expr {$learns ? {16 32 32 0.95 2} : [list {*}$costs 0.95 0]}] false
  } elseif {$routing(stalls) < [patience] - 1} {
    router_step $title {*}[lindex $::SMALL_TILES [expr {$pass % [llength $::SMALL_TILES]}]] 8 {*}$costs 0.95 1 false
  } else {
    router_step $title 7 0 8 8 32 16 0.95 0 false
  }
  incr routing(stalls)
  if {$pass == 0 || $routing(violations) <= 0.9 * $routing(fewest)} count_stalls_afresh
}

proc count_stalls_afresh {} {
  array set ::routing [list fewest $::routing(violations) stalls 0]
}

proc route_until_clean_or_stalled {} {
  while {$::routing(passes) == 0 || ($::routing(violations) > 0 && ![is_stalled])} route_pass
}

# Each violation in the router's report, as its box and its nets' names.
proc read_violations {path} {
  set number {\s*(-?[\d.]+)\s*}
  set pattern "srcs:(\[^\n\]*)\n(?:\[^\n\]*congestion\[^\n\]*\n)?\\s*bbox = \\($number,$number\\) - \\($number,$number\\)"
  lmap {whole sources x0 y0 x1 y1} [regexp -all -inline $pattern [read_text $path]] {
    set nets [lmap {word name} [regexp -all -inline {net:(\S+)} $sources] {set name}]
    list [lmap each [list $x0 $y0 $x1 $y1] {units $each}] $nets
  }
}

# Record the place around which most violations lie.
proc locate_violations {path} {
  set side [expr {$::CLUSTER_TILES * [$::block getGCellTileSize]}]
  set clusters {}
  foreach violation [read_violations $path] {
    lassign [lindex $violation 0] x y
    dict lappend clusters [list [expr {$x / $side}] [expr {$y / $side}]] [list [um $x] [um $y]]
  }
  set largest {}
  foreach spots [dict values $clusters] {if {[llength $spots] > [llength $largest]} {set largest $spots}}
  if {![llength $largest]} return
  metric clustered_violations [llength $largest]
  metric cluster_x_um [mean [lmap spot $largest {lindex $spot 0}]]
  metric cluster_y_um [mean [lmap spot $largest {lindex $spot 1}]]
}
