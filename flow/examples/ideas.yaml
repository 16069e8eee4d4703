# What each idea is worth: a decoder with all of them, and then with each left out.
# Leaving out chaining or sign_magnitude also leaves out the idea of the point after it. benchmarks/ideas.py
# therefore compares them with that point. Caps change the leaves that no_fork names, so it compares the last
# point with the one before, and all others with the first.
base: mid_size_tuned.yaml
set: {verification.frames: 100, power.frames: 100, loss: none}
points:
  - {decoder.without: []}
  - {decoder.without: [chaining]}
  - {decoder.without: [cut_search]}
  - {decoder.without: [sign_magnitude]}
  - {decoder.without: [inverting_selection]}
  - {decoder.without: [pointers]}
  - {decoder.latches: false}
  - {decoder.quantization: 6.5.0, decoder.llr_step: none}
  - {decoder.node_bits: {}}
  - {decoder.path_threshold: none}
  - {decoder.no_fork: []}
  - {decoder.no_fork: [], decoder.max_node: {rate0: 8, repetition: 8, spc: 4}}
