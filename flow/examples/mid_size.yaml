# A decoder large enough to show the trends of the full-size one, and quick enough to vary.
name: polar_128_64
to: route
code:
  n: 128
  k: 64
  construction: {method: ga, sigma: 0.7}
decoder:
  architecture: compact
  list_size: 2
  initiation_interval: 10
  max_node: none
verification: {ebn0_db: 2.5}
physical: {pdk: sky130hd, clock_mhz: 101}
report: {method: anchored}
