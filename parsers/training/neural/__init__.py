"""Train the neural network on the decisions of a model that has all its other parts."""
