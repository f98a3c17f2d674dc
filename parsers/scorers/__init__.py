"""The models that score the options of a decision. Each is a `base.Scorer`."""
