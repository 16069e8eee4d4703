# 5G's uplink code for 30 bits in 45: a code of 64 bits with CRC11, shortened.
name: nr_uplink_45_30
to: route
code: {standard: nr_uplink, k: 30, transmitted: 45}
decoder:
  architecture: compact
  list_size: 2
  initiation_interval: 8
  max_node: none
verification: {ebn0_db: 4.0}
physical: {pdk: sky130hd, clock_mhz: 101}
report: {method: anchored}
