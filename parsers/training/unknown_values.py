"""Tags, lemmas and relations that a treebank leaves open with `_`, where other words have one.

No classifier is taught such a value. Other decisions need it as a feature, so the word gets the
value that is commonest among words like it. The tagger predicts a word's tags together, so a word
that has its UPOS is taught with such an XPOS.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from typing import TypeAlias

from treeconv.notes import Notes
from treeconv.parsers.features.examples import Example
from treeconv.trees.conllu_lines import DEPREL, FORM, HEAD

_LEMMA, _UPOS, _XPOS, _FEATS = 2, 3, 4, 5
_Rows: TypeAlias = list[tuple[str, ...]]
# Returns what makes other words like the one at a position, from the most exact to the least.
_Contexts: TypeAlias = Callable[[_Rows, int], list[tuple[object, ...]]]


def _upos_contexts(rows: _Rows, position: int) -> list[tuple[object, ...]]:
    row = rows[position]
    return [(row[FORM], row[_XPOS]), *([(row[_XPOS],)] if row[_XPOS] != "_" else []), ()]


def _xpos_contexts(rows: _Rows, position: int) -> list[tuple[object, ...]]:
    """Return the contexts in which a word's XPOS is expected.

    A treebank may give no XPOS to a whole part of speech, and that `_` is a value.
    """
    row = rows[position]
    return [(row[_UPOS], row[_FEATS], row[FORM]), (row[_UPOS], row[_FEATS]), (row[_UPOS],)]


def _lemma_contexts(rows: _Rows, position: int) -> list[tuple[object, ...]]:
    """Likewise for lemmas. UD gives none to the later parts of a word that was wrongly split."""
    row = rows[position]
    return [] if row[FORM] == "_" or row[DEPREL] == "goeswith" else [(row[_UPOS], row[_XPOS])]


def _relation_contexts(rows: _Rows, position: int) -> list[tuple[object, ...]]:
    row, head = rows[position], int(rows[position][HEAD])
    is_root, tags = head == 0, (row[_UPOS], row[_XPOS])
    above = () if is_root else (rows[head - 1][_UPOS], rows[head - 1][_XPOS], head > position)
    return [(is_root, *tags, *above, None), (is_root, *tags), (is_root,), ()]


def _guesses(
    sentences: Sequence[_Rows], column: int, contexts: _Contexts
) -> dict[int, dict[int, str]]:
    """Return the likeliest value of each unknown one, by sentence and by word's ID."""
    lacking = [
        (number, position)
        for number, rows in enumerate(sentences)
        for position, row in enumerate(rows)
        if row[column] == "_"
    ]
    if len(lacking) in (0, sum(map(len, sentences))):
        return {}
    seen: dict[tuple[object, ...], Counter[str]] = defaultdict(Counter)
    for rows in sentences:
        for position, row in enumerate(rows):
            for context in contexts(rows, position) if row[column] != "_" else ():
                seen[context][row[column]] += 1
    likeliest = {context: values.most_common(1)[0][0] for context, values in seen.items()}
    found: dict[int, dict[int, str]] = defaultdict(dict)
    for number, position in lacking:
        for context in contexts(sentences[number], position):
            if context in likeliest:
                found[number][position + 1] = likeliest[context]
                break
    return found


def mark_unknown_values(examples: Sequence[Example], notes: Notes) -> None:
    """Mark the words of the examples that lack a value, and fill in their tags and relations."""
    sentences = [example.tree.rows for example in examples]
    for what, name, column, contexts, marks in (
        ("UPOS tags", "upos", _UPOS, _upos_contexts, "lacks_tags"),
        ("tags", "xpos", _XPOS, _xpos_contexts, "lacks_tags"),
        ("lemmas", "lemma", _LEMMA, _lemma_contexts, "lacks_lemma"),
        ("relations", "label", DEPREL, _relation_contexts, "lacks_label"),
    ):
        guesses = _guesses(sentences, column, contexts)
        notes.count(f"{what} not learnt, as they are missing (_)", sum(map(len, guesses.values())))
        for number, by_word in guesses.items():
            example = examples[number]
            marked = getattr(example, marks) or [False] * (len(example.tree) + 1)
            for word, value in by_word.items():
                marked[word] |= name != "xpos" or sentences[number][word - 1][_UPOS] == "_"
                if name != "lemma":
                    example.tree._set_cell(word, name, value)
            setattr(example, marks, marked)
            sentences[number] = example.tree.rows
