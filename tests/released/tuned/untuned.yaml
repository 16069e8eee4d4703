name: little
code: {n: 16, k: 8}
decoder: {architecture: compact, initiation_interval: 5, quantization: 5.4.0, max_node: none}
verification: {frames: 30}
power: {frames: 20}
