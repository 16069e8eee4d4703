name: receiver_decoder
code: {n: 8, k: 4}
decoder: {list_size: 1, initiation_interval: 8, quantization: 4.3.0}
