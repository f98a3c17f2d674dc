"""Train the tokenizer, on a treebank's own running text or on text that is made for it."""
