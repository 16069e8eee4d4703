# The full-size decoders through every check to GDS, which takes hours. The README's headline is held to this baseline.
baseline: full_gds_baseline.json

designs:
  - {name: tuned_gds, config: decoder_tuned.yaml, to: gds}
  - {name: joint_gds, config: decoder_joint.yaml, to: gds}
