# The (8,4) decoder of the paper's Fig. 2, deeply pipelined, from RTL to GDS in a few minutes.
name: polar_8_4
to: gds
code:
  n: 8
  k: 4
decoder:
  architecture: paper
  list_size: 2
  initiation_interval: 1
  quantization: 6.5.0
physical:
  pdk: sky130hd
  clock_mhz: 101
report: {method: anchored}
