# The nightly PPA regression. docs/regression.md says how to read it and when to update the baseline.
baseline: nightly_baseline.json

x-small: &small
  name: polar_32_16
  code.n: 32
  code.k: 16
  decoder.initiation_interval: 4
  verification.ebn0_db: 2.5
x-asap7: &asap7
  <<: *small
  physical.pdk: asap7
  physical.clock_mhz: 500
  physical.utilization: none

designs:
  - {name: quickstart_gds, config: quickstart.yaml, to: gds}

  - {name: paper_sky130hd, config: decoder.yaml, to: route, set: *small}
  - {name: compact_sky130hd, config: decoder_compact.yaml, to: route, set: *small}
  - {name: paper_asap7, config: decoder.yaml, to: route, set: *asap7}
  - {name: compact_asap7, config: decoder_compact.yaml, to: route, set: *asap7}

  - name: crc_list4
    config: decoder_compact.yaml
    to: route
    set: {<<: *small, decoder.list_size: 4, code.crc: {bits: 4, poly: 0x3}}

  - name: lossy_latches
    config: decoder_compact.yaml
    to: route
    set:
      <<: *small
      decoder.initiation_interval: 6
      decoder.latches: true
      decoder.quantization: 5.4.0
      decoder.llr_step: 0.875
      decoder.path_threshold: 7
      decoder.node_bits: {n0_16: 3}

  - {name: nr_uplink, config: examples/nr_uplink.yaml, to: route, set: {verification.frames: 100}}

  # At full size: latency, register bits and equality with the model.
  - {name: paper_512, config: decoder.yaml, to: verify, set: {verification.frames: 100}}
  - {name: compact_512, config: decoder_compact.yaml, to: verify, set: {verification.frames: 100}}
