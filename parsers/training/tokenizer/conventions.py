"""Find out from a treebank's words how it spells what running text spells otherwise."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from treeconv.parsers.passes.tokenizer.description import SpellingSpec
from treeconv.trees.comparison_keys import DOUBLE_QUOTES, ESCAPES, SINGLE_QUOTES

# Marks that stand for each other, and the pairs of them that treebanks use to open and close.
_DOUBLE = (("``", "''"), ('"', '"'), ("“", "”"), ("„", "“"), ("«", "»"), ("”", "”"))
_SINGLE = (("`", "'"), ("'", "'"), ("‘", "’"), ("’", "’"))
_FAMILIES = (
    (["``", "''", *DOUBLE_QUOTES], _DOUBLE),
    ([*SINGLE_QUOTES], _SINGLE),
    (["...", "…"], (("...", "..."), ("…", "…"))),
    (["--", "—", "–"], (("--", "--"), ("—", "—"), ("–", "–"))),
)
# An English treebank of formal text may split off 's, and hardly ever meet these.
_CLITICS = {"n't": "not", "'re": "are", "'ve": "have", "'ll": "will", "'d": "would", "'m": "am"}
_CLITIC = re.compile(f"(?:{'|'.join(_CLITICS)})$", re.MULTILINE)
_LEARNT_FROM = 20  # how often one must occur for the treebank's own way with it to be learnt
_STEMS = {"ca": "can", "wo": "will", "sha": "shall", "ai": "is"}
_AFTER_APOSTROPHE = re.compile(r"\w'(_?)[^\W_]")


def _marks(words: Counter[str]) -> Iterator[tuple[str, str, str]]:
    for family, pairs in _FAMILIES:
        usual = max(pairs, key=lambda pair: min(words[pair[0]], words[pair[1]]))
        two_sided = [pair for pair in pairs[:1] if pair[0] != pair[1] and all(map(words.get, pair))]
        for mark in family:
            if two_sided and (not words[mark] or mark == "'"):
                yield mark, *two_sided[0]
            elif not words[mark] and all(map(words.get, usual)):
                yield mark, *usual
    for name, mark in ESCAPES.items():
        if words[name] > words[mark]:
            yield mark, name, name


def _inside(words: Counter[str]) -> Iterator[tuple[str, str]]:
    longer = "\n".join(word for word in words if len(word) > 1 and word not in ("''", "``"))
    for one, other in (("’", "'"), ("'", "’")):
        if other in longer and longer.count(other) > 20 * longer.count(one):
            yield one, other
    for mark in "/*":
        if 2 * longer.count(f"\\{mark}") > longer.count(mark):
            yield mark, f"\\{mark}"


def _joins_with_underscores(words: Counter[str]) -> bool:
    """Return whether the treebank joins words with underscores, as in à_peu_près but not in
    NM_0042.
    """
    joined = [word.lower().split("_") for word in words if "_" in word.strip("_")]
    known = {word.lower() for word in words}
    of_words = sum(all(part.isalpha() and part in known for part in parts) for parts in joined)
    return 3 * of_words > len(joined)


def conventions(sentences: Sequence[Sequence[str]], has_text: bool) -> SpellingSpec:
    """Return the treebank's spelling conventions.

    With `has_text`, its words are spelled as in its text.
    """
    words = Counter(word for sentence in sentences for word in sentence)
    clitics: dict[str, str] = {}
    if words["'s"] + words["’s"] and words["the"] and words["not"]:
        found = Counter(_CLITIC.findall("\n".join(words.elements()).replace("’", "'")))
        clitics = {
            ending: word for ending, word in _CLITICS.items() if found[ending] < _LEARNT_FROM
        }
    spec = SpellingSpec(
        clitics=tuple(clitics.items()), stems=tuple(_STEMS.items()) if "n't" in clitics else ()
    )
    if has_text:
        return spec
    space = "_" if _joins_with_underscores(words) else " "
    after = Counter(_AFTER_APOSTROPHE.findall("\n".join(words)))
    return SpellingSpec(
        *(tuple(_marks(words)), tuple(_inside(words)), space),
        *("_" if space == "_" and after["_"] > after[""] else "", spec.clitics, spec.stems),
    )
