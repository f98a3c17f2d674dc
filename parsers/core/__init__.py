"""What all of the engine shares: the analysis of a sentence, parser states, hashing and vector
kernels.
"""
