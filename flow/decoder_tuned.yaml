# The paper's code, tuned with release 59596d6. This is the design.yaml of its command:
#   sc tune flow/decoder_compact.yaml --max-loss-db 0.05 --ebn0 4.05:5.45:0.35
# The utilization was added afterwards.
name: polar_512_427_compact_tuned
to: route
code:
  n: 512
  k: 427
  systematic: true
  construction: {method: ga, sigma: 0.5}
decoder:
  architecture: compact
  list_size: 2
  initiation_interval: 20
  quantization: 6.5.0
  max_node: {rate0: null, repetition: null, spc: null, rate1: null}
  latches: true
  llr_step: 1.125
  path_threshold: 8
  no_fork: [n56_8, n84_4, n192_64, n288_32, n320_64]
  node_bits: {n0_128: 4, n16_16: 4, n28_4: 5, n32_32: 4, n40_4: 4, n44_4: 5, n48_16: 4, n64_32: 4, n64_8: 3, n72_8: 4,
    n80_8: 4, n88_8: 5, n96_32: 5, n98_2: 5, n100_4: 5, n104_8: 5, n112_16: 5, n128_128: 5, n128_8: 4, n136_8: 5,
    n138_2: 5, n140_4: 5, n144_16: 5, n160_32: 5, n192_64: 5, n256_256: 5, n260_4: 5, n264_8: 5, n272_16: 5, n288_32: 5,
    n320_64: 4, n384_128: 3}
verification: {frames: 1000, ebn0_db: 4.0, seed: 1}
physical: {pdk: sky130hd, clock_mhz: 101.0, clock_gating: true, utilization: 0.58}
power: {frames: 250}
report:
  scale_to: {node_nm: 28.0, supply_v: 1.1}
  method: anchored
loss: {db: 0.0272, low_db: 0.0213, high_db: 0.0332, from_ebn0_db: 4.05, to_ebn0_db: 5.45, against: polar_512_427_compact,
  measured_on: cd5ed9109ca3e7a4}
