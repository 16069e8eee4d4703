# The decoder of Giard et al., "A Multi-Gbps Unrolled Hardware List Decoder for a Systematic Polar Code".
name: polar_512_427
to: route
code:
  n: 512
  k: 427
  systematic: true
  # The paper does not list its frozen set; docs/architecture.md says why this one is inferred.
  construction: {method: ga, sigma: 0.5}
decoder:
  architecture: paper
  list_size: 2
  initiation_interval: 20
  quantization: 6.5.0
  max_node: {rate0: 8, repetition: 8, spc: 4}
verification: {frames: 1000, ebn0_db: 4.0, seed: 1}
physical:
  pdk: sky130hd
  clock_mhz: 101 # the paper's 468 MHz x 28/130
  utilization: 0.58
  clock_gating: true
power: {frames: 250}
report:
  method: anchored
  scale_to: {node_nm: 28, supply_v: 1.1}
