# A decoder of over 10,000 cells, through every check to GDS. Detailed routing takes most of its time.
name: polar_32_16
to: gds
code:
  n: 32
  k: 16
decoder:
  architecture: paper
  list_size: 2
  initiation_interval: 5
verification: {ebn0_db: 2.5}
physical: {pdk: sky130hd, clock_mhz: 101}
report: {method: anchored}
