"""The attributes of words, the language of templates, and the extraction of features."""
