"""Binarization and its exact inverse. docs/guides/preparing.md describes the labels."""
