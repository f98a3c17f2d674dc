"""The rules of Universal Dependencies on tags and relations, as its validator has them at level 3.

Subtypes do not matter, so `nsubj` stands for `nsubj:pass` too.
"""

from treeconv.names import UNIVERSAL_TAGS

TAGS = sorted(UNIVERSAL_TAGS)
RELATIONS = [
    *("acl", "advcl", "advmod", "amod", "appos", "aux", "case", "cc", "ccomp", "clf", "compound"),
    *("conj", "cop", "csubj", "dep", "det", "discourse", "dislocated", "expl", "fixed", "flat"),
    *("goeswith", "iobj", "list", "mark", "nmod", "nsubj", "nummod", "obj", "obl", "orphan"),
    *("parataxis", "punct", "reparandum", "root", "vocative", "xcomp"),
]

_OF_WORDS = UNIVERSAL_TAGS - {"PUNCT"}
_NOMINAL_TAGS = {"PROPN", "ADJ", "PRON", "DET", "NUM", "AUX"}
# The tags that a word with each relation may have.
TAGS_OF = dict.fromkeys(RELATIONS, _OF_WORDS) | {
    "advmod": frozenset({"ADV", "ADJ", "CCONJ", "DET", "PART", "SYM"}),
    "aux": frozenset({"AUX"}),
    "case": _OF_WORDS - _NOMINAL_TAGS,
    "cc": _OF_WORDS - _NOMINAL_TAGS - {"NOUN", "VERB", "INTJ"},
    "cop": frozenset({"AUX", "PRON", "DET", "SYM"}),
    "det": frozenset({"DET", "PRON"}),
    "expl": frozenset({"PRON", "DET", "PART"}),
    "fixed": _OF_WORDS - {"PROPN"},
    "goeswith": frozenset({"X"}),
    "mark": _OF_WORDS - _NOMINAL_TAGS - {"NOUN", "INTJ"},
    "nummod": frozenset({"NUM", "NOUN", "SYM"}),
    "punct": frozenset({"PUNCT"}),
    "root": UNIVERSAL_TAGS,
}

_OF_ANY_WORD = {"goeswith", "reparandum", "conj", "punct"}
_OF_FUNCTION_WORDS = _OF_ANY_WORD | {"fixed", "cc"}
_OF_MARKERS = _OF_FUNCTION_WORDS | {"advmod", "obl"}
# The relations that the dependents of a function word may have. Any of them but punctuation may
# also have a negation.
DEPENDENTS_OF = {
    **dict.fromkeys(("case", "mark", "clf"), _OF_MARKERS),
    **dict.fromkeys(("aux", "cop"), _OF_FUNCTION_WORDS),
    "cc": _OF_ANY_WORD | {"fixed"},
    "det": _OF_MARKERS | {"det", "case", "clf", "flat", "compound", "discourse", "parataxis"},
    "fixed": _OF_ANY_WORD,
    "goeswith": set[str](),
    "punct": {"punct"},
}
OF_POSSESSIVE_DETERMINERS = {"appos", "acl", "nmod"}  # beside those of any determiner

LEFT_TO_RIGHT = {"conj", "fixed", "flat", "goeswith", "appos"}
SUBJECTS = {"nsubj", "csubj"}  # a word has one at most, and one `obj`
# A nominal with one of these relations has no `obl`, unless it is a predicate.
OF_NOMINALS = {"nsubj", "obj", "iobj", "obl", "vocative", "dislocated", "expl", "nmod"}
NOMINAL_TAGS = {"NOUN", "PROPN", "PRON"}

_COMMONEST = 20  # labels, which show the scheme


def is_universal(labels: tuple[str, ...]) -> bool:
    """Return whether a model's labels, commonest first, are those of Universal Dependencies."""
    commonest = [label.partition(":")[0] for label in labels[:_COMMONEST]]
    return 5 * sum(label in RELATIONS for label in commonest) > 4 * len(commonest)
