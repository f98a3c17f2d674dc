"""Input and output for all formats: finding, opening, detecting and safely replacing files."""
