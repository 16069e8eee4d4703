# The code, frame rate and clock of decoder.yaml, in the compact architecture.
name: polar_512_427_compact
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
  max_node: none # the node rules are exact at any length
verification: {frames: 1000, ebn0_db: 4.0, seed: 1}
physical:
  pdk: sky130hd
  clock_mhz: 101
  clock_gating: true
power: {frames: 250}
report:
  method: anchored
  scale_to: {node_nm: 28, supply_v: 1.1}
