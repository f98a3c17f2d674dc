"""The names that users choose from. This module loads nothing else, for the command line's sake."""

SCHEMES = ("spine", "ordered")
HEAD_RULES = (
    "penn",
    "penn-parsing",
    "yamada",
    "negra",
    "alpino",
    "french",
    "chinese",
    "historical",
)
RAW, LINES, DOCUMENTS = "raw", "lines", "documents"
RUNNING_TEXT_FORMATS = (RAW, LINES, DOCUMENTS)  # which only a model can read
LAYOUTS = ("keep", "line", "indent")
CERTAINTIES = ("rule", "sure", "likely")  # of the findings of `check`
SPLIT_UNITS = ("sentences", "documents", "files")
STRIPPABLE = ("empties", "functions", "indices", "secondary")
OPTIONAL_ANNOTATIONS = ("lemmas", "features")  # which a model can do without
SHOWN = ("tree", "words", "label", "category", "function", "head", "lemma", "rule")  # of a match
WHOLE_BOS = "0 0 0"  # editor, date and origin, which export requires behind a sentence's number
BRACKET_PRESETS = ("default", "collins", "spmrl", "discontinuous")
SCORING_PRESETS = (*BRACKET_PRESETS, "ud", "conllx")
DRAWING_STYLES = ("text", "svg", "latex", "forest", "tikz-dependency", "png", "pdf")
TABLE_STYLES = ("text", "csv", "markdown", "latex")
TRAINING = {
    "preset": ("fast", "accurate", "neural"),
    "search": ("greedy", "beam", "selectional"),
    "learner": ("perceptron", "adagrad", "svm", "mbl"),
    "update": ("max-violation", "early"),
    "labels": ("split", "joint"),
    "scheme": SCHEMES,
}
UNIVERSAL_TAGS = frozenset(
    {"ADJ", "ADP", "ADV", "AUX", "CCONJ", "DET", "INTJ", "NOUN", "NUM", "PART", "PRON", "PROPN"}
    | {"PUNCT", "SCONJ", "SYM", "VERB", "X"}
)
