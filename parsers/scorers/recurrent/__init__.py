"""A small bidirectional LSTM, and the readouts that score with its vectors."""
