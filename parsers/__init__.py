"""The parser engine: transition systems, features, search, learners, labeller and tagger."""
