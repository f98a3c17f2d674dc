"""Binarization and its exact inverse. docs/preparing.md describes the labels."""
