"""The neural preset's network, and the scorers that use its output.

PyTorch trains the network. On a CPU, the folder `quantized` runs it without PyTorch. Only
`interface` and `scorers` can be imported without the extra `neural`.
"""
