"""Prepare the data from which a converter learns, and train the parts that only it has."""
