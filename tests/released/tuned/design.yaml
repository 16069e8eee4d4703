# Written by sc tune --max-loss-db 0.3 --seed 1 --max-frames 20000000
name: little_tuned
code: {n: 16, k: 8}
decoder:
  architecture: compact
  initiation_interval: 5
  quantization: 5.3.0
  max_node: {rate0: null, repetition: null, spc: null, rate1: null}
  latches: true
  llr_step: 1.375
  path_threshold: 3
  no_fork: [n8_8]
  node_bits: {n0_8: 2, n8_8: 3}
verification: {frames: 30}
power: {frames: 20}
loss: {db: 0.1846, low_db: 0.1566, high_db: 0.2126, from_ebn0_db: 2.0, to_ebn0_db: 2.0, against: little, measured_on: 3d4ea346f5a8ce82}
