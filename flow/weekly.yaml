# The full-size decoders, for a weekly run. The README's table and the scaling anchor are held to this baseline.
baseline: weekly_baseline.json

# At the paper's own clock, so that they decode its 12 Gbps, and at the kit's own utilization.
x-asap7: &asap7 {physical.pdk: asap7, physical.clock_mhz: 468, physical.utilization: none}

designs:
  - {name: paper_sky130hd, config: decoder.yaml}
  - {name: compact_sky130hd, config: decoder_compact.yaml}
  - {name: tuned_sky130hd, config: decoder_tuned.yaml}
  - {name: joint_sky130hd, config: decoder_joint.yaml}
  - {name: paper_asap7, config: decoder.yaml, set: *asap7}
  - {name: tuned_asap7, config: decoder_tuned.yaml, set: *asap7}
  - {name: joint_asap7, config: decoder_joint.yaml, set: *asap7}
