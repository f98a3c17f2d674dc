"""What scores a decision's options, all behind the interface of `base.Scorer`."""
