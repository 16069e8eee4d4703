# A CRC-aided list decoder: four paths, 64 payload bits and a CRC-8.
name: polar_128_64_crc
to: route
code:
  n: 128
  k: 64
  construction: {method: ga, sigma: 0.7}
  crc: {bits: 8, poly: 0xD5}
decoder:
  architecture: compact
  list_size: 4
  initiation_interval: 20
  max_node: none
verification: {ebn0_db: 2.5}
physical: {pdk: sky130hd, clock_mhz: 101}
report: {method: anchored}
