"""Explain wrong brackets and wrong arcs as errors of a few linguistic types."""
