# SkyWater 130 nm with the high-density cells.
name: sky130hd
node_nm: 130
source: lambdapdk

default_corner: typical
# open_pdks' rules include coupling between wires. lambdapdk's treat each wire as alone, which halves it.
corners:
  slow:
    liberty: [lambdapdk/sky130/libs/sky130hd/nldm/sky130_fd_sc_hd__ss_n40C_1v40.lib.gz]
    supply_v: 1.4
    fo4_ps: 225.7
    extraction_rules: open_pdks/sky130/librelane/rules.openrcx.sky130A.max.calibre
    fallback_extraction: {rules: lambdapdk/sky130/base/pex/openroad/maximum.rules, capacitance_factor: 2.2}
  typical:
    liberty: [lambdapdk/sky130/libs/sky130hd/nldm/sky130_fd_sc_hd__tt_025C_1v80.lib.gz]
    supply_v: 1.8
    fo4_ps: 80.3
    extraction_rules: open_pdks/sky130/librelane/rules.openrcx.sky130A.nom.calibre
    fallback_extraction: {rules: lambdapdk/sky130/base/pex/openroad/typical.rules, capacitance_factor: 2.0}
  fast:
    liberty: [lambdapdk/sky130/libs/sky130hd/nldm/sky130_fd_sc_hd__ff_100C_1v95.lib.gz]
    supply_v: 1.95
    fo4_ps: 56.3
    extraction_rules: open_pdks/sky130/librelane/rules.openrcx.sky130A.min.calibre
    fallback_extraction: {rules: lambdapdk/sky130/base/pex/openroad/minimum.rules, capacitance_factor: 1.8}

lef:
  - lambdapdk/sky130/base/apr/sky130_fd_sc.tlef
  - lambdapdk/sky130/libs/sky130hd/lef/sky130_fd_sc_hd_merged.lef
site: unithd
utilization: 0.5 # Large compact decoders do not all route at 0.53.
sites_per_pin: 1.9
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
  latch: sky130_fd_sc_hd__dlxtp_1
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
    - "*a222oi*" # its six inputs lie so close that the router can leave spacing violations between them
    - "*a2111oi_0" # its layout breaks the foundry rule licon.8a

routing:
  # Resistance is the typical value of lambdapdk 0.2.22. Capacitance is fitted to the nominal extraction rules, as
  # docs/physical.md says. li1 carries too little wire to fit, and has the value of OpenROAD's sky130hd.rc.
  # Tracks are kept for the pins on the two layers that reach them, and a few above, as full upper layers leave the
  # lower ones no way out. Vertical tracks run out first, so met4's lie closer than the LEF has them. met5 is left
  # to the supplies, as its wide vias would block those tracks.
  layers:
    li1: {resistance_ohm_per_um: 75.3, capacitance_ff_per_um: 0.150}
    met1: {resistance_ohm_per_um: 0.893, capacitance_ff_per_um: 0.115, reserved: 0, tracks_per_pin: 0.45}
    met2: {resistance_ohm_per_um: 0.893, capacitance_ff_per_um: 0.164, reserved: 0.1, tracks_per_pin: 0.3}
    met3:
      resistance_ohm_per_um: 0.157
      capacitance_ff_per_um: 0.227
      reserved: 0
      tracks_per_pin: 0.15
      tracks: {pitch_um: 0.68, offsets_um: [0.68]} # over the rails, whose vias then block one track, not two
    met4:
      resistance_ohm_per_um: 0.157
      capacitance_ff_per_um: 0.199
      reserved: 0.05
      tracks_per_pin: 0.1
      tracks: {pitch_um: 0.63, offsets_um: [0.315]}
  via_resistance_ohm: {mcon: 9.3, via: 9, via2: 3.41, via3: 3.41, via4: 0.38}
  lowest_layer: met1
  signal_layer: met1
  signal_capacitance_ff_per_um: 0.215
  clock_layer: met3
  horizontal_pins: met3
  vertical_pins: met2

power_grid:
  power_pins: [VPWR]
  ground_pins: [VGND]
  rails: [{layer: met1, width_um: 0.48}]
  straps:
    - {layer: met4, width_um: 1.6, pitch_um: 220.8}
    - {layer: met5, width_um: 1.6, pitch_um: 108.8}

stream:
  gds: [lambdapdk/sky130/libs/sky130hd/gds/sky130_fd_sc_hd.gds]
  klayout_technology: lambdapdk/sky130/base/setup/klayout/skywater130.lyt

# The layer numbers are those of the KLayout technology file.
lvs:
  metals:
    li1: {drawn: 67/20, label: 67/5, pin: 67/16, cut: 66/44}
    met1: {drawn: 68/20, label: 68/5, pin: 68/16, cut: 67/44}
    met2: {drawn: 69/20, label: 69/5, pin: 69/16, cut: 68/44}
    met3: {drawn: 70/20, label: 70/5, pin: 70/16, cut: 69/44}
    met4: {drawn: 71/20, label: 71/5, pin: 71/16, cut: 70/44}
    met5: {drawn: 72/20, label: 72/5, pin: 72/16, cut: 71/44}
  transistors:
    cdl: [lambdapdk/sky130/libs/sky130hd/cdl/sky130_fd_sc_hd.cdl]
    cdl_unit_um: 1
    active: [65/20, 65/44]
    poly: 66/20
    poly_resistor: 66/15
    n_well: 64/20
    # 93/44 and 94/20 are the n and p implants. 78/44 raises the threshold, and 125/44 lowers it.
    models:
      nfet_01v8: {inside: [93/44], outside: [64/20, 94/20, 125/44]}
      pfet_01v8_hvt: {inside: [64/20, 94/20, 78/44], outside: [93/44, 125/44]}
    well_tap: {inside: [65/44, 64/20, 93/44]}
    substrate_tap: {inside: [65/44, 94/20], outside: [64/20]}

# open_pdks' deck, set up for the sky130A process. lambdapdk's copy needs a newer Magic than Debian 12 has.
drc:
  magic_technology: open_pdks/sky130/magic/sky130.tech
  defines: [METAL5, MIM, REDISTRIBUTION]
  replacements: {TECHNAME: sky130A, REVISION: ea38676}
