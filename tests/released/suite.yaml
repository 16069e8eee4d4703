baseline: baseline.json
history: history.jsonl
designs:
  - {config: design.yaml, to: synth, set: {physical.pdk: osu018}}
