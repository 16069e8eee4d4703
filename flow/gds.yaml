# Decoders through every check to GDS. The full-size one takes over an hour. The README's headline is held to this baseline.
baseline: gds_baseline.json

designs:
  - {name: signoff_example, config: examples/signoff.yaml}
  - {name: quickstart_sg13g2, config: quickstart.yaml, set: {physical.pdk: sg13g2}}
  - {name: joint, config: decoder_joint.yaml, to: gds}
