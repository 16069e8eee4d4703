# ASAP7, a predictive 7 nm FinFET kit, with the 7.5-track regular-threshold cells.
name: asap7
node_nm: 7
source: lambdapdk

default_corner: typical
corners:
  typical:
    liberty:
      - lambdapdk/asap7/libs/asap7sc7p5t_rvt/nldm/asap7sc7p5t_INVBUF_RVT_TT_nldm.lib.gz
      - lambdapdk/asap7/libs/asap7sc7p5t_rvt/nldm/asap7sc7p5t_SIMPLE_RVT_TT_nldm.lib.gz
      - lambdapdk/asap7/libs/asap7sc7p5t_rvt/nldm/asap7sc7p5t_AO_RVT_TT_nldm.lib.gz
      - lambdapdk/asap7/libs/asap7sc7p5t_rvt/nldm/asap7sc7p5t_OA_RVT_TT_nldm.lib.gz
      - lambdapdk/asap7/libs/asap7sc7p5t_rvt/nldm/asap7sc7p5t_SEQ_RVT_TT_nldm.lib.gz
    supply_v: 0.7
    fo4_ps: 19.5

lef:
  - lambdapdk/asap7/base/apr/asap7_tech.lef
  - lambdapdk/asap7/libs/asap7sc7p5t_rvt/lef/asap7sc7p5t_28_R.lef
site: asap7sc7p5t
utilization: 0.55
margin_um: 1.08
logic_delay_factor: 0.62 # stacked transistors are far less slow here

cells:
  buffer: BUFx2_ASAP7_75t_R
  tie_high: {cell: TIEHIx1_ASAP7_75t_R, pin: H}
  tie_low: {cell: TIELOx1_ASAP7_75t_R, pin: L}
  clock_buffers:
    BUFx2_ASAP7_75t_R: 10
    BUFx4f_ASAP7_75t_R: 20
    BUFx10_ASAP7_75t_R: 40
  leaf_clock_buffer: BUFx4f_ASAP7_75t_R
  clock_gates:
    ICGx1_ASAP7_75t_R: 4
    ICGx2_ASAP7_75t_R: 8
    ICGx4_ASAP7_75t_R: 16
  latch: DHLx1_ASAP7_75t_R
  tap: {cell: TAPCELL_ASAP7_75t_R, distance_um: 25}
  fill: [FILLERxp5_ASAP7_75t_R, FILLER_ASAP7_75t_R]
  # Yosys would take the x4 flip-flop for its true output. The others are scan and dummy-loaded cells.
  dont_use: ["DFF?Qx4*", "SDF*", "*DC*"]

routing:
  # Resistance is lambdapdk 0.2.22's, as is the capacitance of M1, M6 and M7, times its correction factor.
  # That of the others is fitted to its extraction rules, as docs/physical.md says.
  # The LEF's offsets are unusable (M2's is negative), so the tracks are given here.
  layers:
    M1: {resistance_ohm_per_um: 31.3, capacitance_ff_per_um: 0.218, tracks: {pitch_um: 0.036, offsets_um: [0.009]}}
    M2:
      {resistance_ohm_per_um: 29.7, capacitance_ff_per_um: 0.091, tracks: {pitch_um: 0.045, offsets_um: [0.045]}}
    M3: {resistance_ohm_per_um: 31.3, capacitance_ff_per_um: 0.134, tracks: {pitch_um: 0.036, offsets_um: [0.009]}}
    M4: {resistance_ohm_per_um: 18.0, capacitance_ff_per_um: 0.129, tracks: {pitch_um: 0.048, offsets_um: [0.012]}}
    M5: {resistance_ohm_per_um: 19.0, capacitance_ff_per_um: 0.091, tracks: {pitch_um: 0.048, offsets_um: [0.012]}}
    M6: {resistance_ohm_per_um: 11.9, capacitance_ff_per_um: 0.147, tracks: {pitch_um: 0.064, offsets_um: [0.016]}}
    M7: {resistance_ohm_per_um: 12.5, capacitance_ff_per_um: 0.118, tracks: {pitch_um: 0.064, offsets_um: [0.016]}}
  via_resistance_ohm: {V1: 17.2, V2: 17.2, V3: 17.2, V4: 11.8, V5: 11.8, V6: 8.2}
  lowest_layer: M2
  signal_layer: M3
  signal_capacitance_ff_per_um: 0.14
  clock_layer: M4
  horizontal_pins: M4
  vertical_pins: M5

power_grid:
  power_pins: [VDD]
  ground_pins: [VSS]
  rails: [{layer: M1, width_um: 0.018}, {layer: M2, width_um: 0.018}]
  straps:
    - {layer: M5, width_um: 0.12, spacing_um: 0.072, pitch_um: 5.76}
    - {layer: M6, width_um: 0.288, spacing_um: 0.096, pitch_um: 5.76}
