"""Run the neural network with 8-bit matrix products, on ONNX Runtime.

A model file holds only weights. The graphs are built from them when the model is loaded, so a file
cannot make ONNX Runtime do anything else.
"""
