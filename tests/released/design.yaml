name: tiny
code: {n: 8, k: 4}
decoder: {list_size: 1, initiation_interval: 2, quantization: 4.3.0}
verification: {frames: 30}
power: {frames: 20}
