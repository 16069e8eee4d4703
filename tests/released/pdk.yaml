# SkyWater 130 nm with the high-density cells.
name: sky130hd
node_nm: 130
source: lambdapdk
notes: ["The wire capacitance of sky130hd leaves out coupling, so power and delay are understated."]

default_corner: typical
corners:
  slow:
    liberty: [lambdapdk/sky130/libs/sky130hd/nldm/sky130_fd_sc_hd__ss_n40C_1v40.lib.gz]
    supply_v: 1.4
    fo4_ps: 225.7
    extraction_rules: lambdapdk/sky130/base/pex/openroad/maximum.rules
  typical:
    liberty: [lambdapdk/sky130/libs/sky130hd/nldm/sky130_fd_sc_hd__tt_025C_1v80.lib.gz]
    supply_v: 1.8
    fo4_ps: 80.3
    extraction_rules: lambdapdk/sky130/base/pex/openroad/typical.rules
  fast:
    liberty: [lambdapdk/sky130/libs/sky130hd/nldm/sky130_fd_sc_hd__ff_100C_1v95.lib.gz]
    supply_v: 1.95
    fo4_ps: 56.3
    extraction_rules: lambdapdk/sky130/base/pex/openroad/minimum.rules

lef:
  - lambdapdk/sky130/base/apr/sky130_fd_sc.tlef
  - lambdapdk/sky130/libs/sky130hd/lef/sky130_fd_sc_hd_merged.lef
site: unithd
utilization: 0.45
margin_um: 6

cells:
  buffer: sky130_fd_sc_hd__buf_2
  tie_high: {cell: sky130_fd_sc_hd__conb_1, pin: HI}
  tie_low: {cell: sky130_fd_sc_hd__conb_1, pin: LO}
  clock_buffers:
    sky130_fd_sc_hd__clkbuf_1: 25
    sky130_fd_sc_hd__clkbuf_2: 50
    sky130_fd_sc_hd__clkbuf_4: 100
    sky130_fd_sc_hd__clkbuf_8: 190
    sky130_fd_sc_hd__clkbuf_16: 350
  leaf_clock_buffer: sky130_fd_sc_hd__clkbuf_4
  clock_gates:
    sky130_fd_sc_hd__dlclkp_1: 30
    sky130_fd_sc_hd__dlclkp_2: 60
    sky130_fd_sc_hd__dlclkp_4: 120
  tap: {cell: sky130_fd_sc_hd__tapvpwrvgnd_1, distance_um: 14}
  fill: [sky130_fd_sc_hd__fill_1, sky130_fd_sc_hd__fill_2, sky130_fd_sc_hd__fill_4, sky130_fd_sc_hd__fill_8]
  antenna_diode: sky130_fd_sc_hd__diode_2
  dont_use:
    - "*probe*"
    - "*lpflow*"
    - "*macro_sparecell*"
    - "*clkdly*"
    - "*dlymetal*"
    - "*__sdf*"
    - "*__sedf*"
    - "*__edf*" # larger than a flip-flop and a multiplexer
    - "*clkinv*" # as large as a plain inverter, and a heavier load
    - "*buf_12" # repair reaches for the largest buffers where a third of their area will do
    - "*buf_16"

routing:
  # Resistance and capacitance are the typical values of lambdapdk 0.2.22. Like its extraction rules, they leave
  # out coupling between wires. More tracks are reserved on the layers that reach the cells' pins.
  layers:
    li1: {resistance_ohm_per_um: 75.3, capacitance_ff_per_um: 0.0885}
    met1: {resistance_ohm_per_um: 0.893, capacitance_ff_per_um: 0.0856, reserved: 0.2}
    met2: {resistance_ohm_per_um: 0.893, capacitance_ff_per_um: 0.0686, reserved: 0.2}
    met3: {resistance_ohm_per_um: 0.157, capacitance_ff_per_um: 0.0782, reserved: 0.15}
    met4: {resistance_ohm_per_um: 0.157, capacitance_ff_per_um: 0.0714, reserved: 0.15}
    met5: {resistance_ohm_per_um: 0.0178, capacitance_ff_per_um: 0.0840, reserved: 0.15}
  via_resistance_ohm: {mcon: 9.3, via: 9, via2: 3.41, via3: 3.41, via4: 0.38}
  lowest_layer: met1
  signal_layer: met1
  clock_layer: met3
  horizontal_pins: met3
  vertical_pins: met2

power_grid:
  power_pins: [VPWR]
  ground_pins: [VGND]
  rails: [{layer: met1, width_um: 0.48}]
  straps:
    - {layer: met4, width_um: 1.6, pitch_um: 110.4}
    - {layer: met5, width_um: 1.6, pitch_um: 108.8}

stream:
  gds: [lambdapdk/sky130/libs/sky130hd/gds/sky130_fd_sc_hd.gds]
  klayout_technology: lambdapdk/sky130/base/setup/klayout/skywater130.lyt
