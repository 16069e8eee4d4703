# mid_size.yaml with lossy settings that `sc tune` found, from a FER of 1e-1 to 1e-3. ideas.yaml starts from it.
name: polar_128_64_tuned
to: route
code:
  n: 128
  k: 64
  construction: {method: ga, sigma: 0.7}
decoder:
  architecture: compact
  list_size: 2
  initiation_interval: 10
  max_node: {rate0: null, repetition: null, spc: null, rate1: null}
  latches: true
  quantization: 6.4.0
  llr_step: 1.0
  path_threshold: 8
  no_fork: [n56_8, n84_4, n98_2]
  node_bits: {n16_16: 4, n24_8: 4, n30_2: 5, n32_32: 4, n32_8: 3, n44_4: 5, n48_16: 4, n64_16: 4, n72_8: 4, n80_16: 5,
    n80_4: 4, n84_4: 5, n88_8: 5, n96_32: 5, n96_2: 4, n100_4: 5, n104_8: 5, n112_16: 3}
verification: {ebn0_db: 2.5}
physical: {pdk: sky130hd, clock_mhz: 101.0}
report: {method: anchored}
loss: {db: 0.043, low_db: 0.0389, high_db: 0.0471, from_ebn0_db: 1.8, to_ebn0_db: 4.2, against: polar_128_64, measured_on: c76bb0430a0227ff}
