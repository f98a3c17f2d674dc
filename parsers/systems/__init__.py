"""Transition systems, one to a module, all behind the interface of `base.System`."""
