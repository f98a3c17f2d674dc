"""What all of the engine shares: a sentence's analysis, states, hashing and vector kernels."""
