"""The jobs behind the commands: each joins reading, encoding, parsing and scoring."""
