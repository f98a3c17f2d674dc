"""The parts of a model that converts between annotation schemes, beside its parser."""
