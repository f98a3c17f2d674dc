"""From running text to sentences of words. It precedes all other passes."""
