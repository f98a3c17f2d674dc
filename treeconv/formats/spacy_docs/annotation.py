"""Copy the annotation of sentences onto the tokens of a spaCy document."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from treeconv.names import UNIVERSAL_TAGS
from treeconv.notes import Notes
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence

PHRASES = "phrases"  # the key in `Doc.spans`
SPACY_ROOT, UD_ROOT = "ROOT", "root"


def _dropped(notes: Notes, what: str, times: int) -> None:
    notes.count(f"{what} dropped, which a spaCy Doc cannot hold", times)


def _set_morphology(token: Any, features: str, notes: Notes) -> None:
    if all(feature.count("=") == 1 for feature in features.split("|")):
        token.set_morph(features)
    else:
        _dropped(notes, "morphology values without names", 1)


def _annotate_words(tokens: list[Any], sentence: DependencyTree, notes: Notes) -> None:
    for token, (_, _, lemma, upos, xpos, feats, _, _, deps, _) in zip(
        tokens, sentence.rows, strict=True
    ):
        if lemma != "_":
            token.lemma_ = lemma
        if upos in UNIVERSAL_TAGS:
            token.pos_ = upos
        if xpos != "_" or upos not in (*UNIVERSAL_TAGS, "_"):
            token.tag_ = upos if xpos == "_" else xpos
        if feats != "_":
            _set_morphology(token, feats, notes)
        _dropped(notes, "DEPS values", deps != "_")


def _annotate_phrases(doc: Any, tokens: list[Any], tree: Tree, notes: Notes) -> None:
    from spacy.tokens import Span

    words = (leaf for leaf in tree.leaves if leaf.kind == "word")
    for token, leaf in zip(tokens, words, strict=True):
        token.tag_ = leaf.category
        if leaf.lemma:
            token.lemma_ = leaf.lemma
        if leaf.morph:
            _set_morphology(token, leaf.morph, notes)
    for node in tree.walk():
        positions = node.word_positions if node.kind == "phrase" else None
        if node.kind == "empty":
            _dropped(notes, "empty elements", 1)
        elif positions and node.parent is not None:
            if positions[-1] - positions[0] >= len(positions):
                _dropped(notes, "discontinuous phrases", 1)
                continue
            label = f"{node.category}-{node.function}" if node.function else node.category
            first, last = tokens[positions[0]], tokens[positions[-1]]
            doc.spans[PHRASES].append(Span(doc, first.i, last.i + 1, label))


def annotate(
    doc: Any, sentences: Sequence[Sentence], positions: Sequence[Sequence[int]], notes: Notes
) -> None:
    """Annotate the tokens at `positions`, which has one for each word of each sentence.

    Any other token depends on the word before it, as white space does in spaCy.
    """
    import numpy

    if not (owners := [*filter(None, positions)]):
        return
    heads, labels = [owners[0][0]] * len(doc), ["dep"] * len(doc)
    words = [index for indices in owners for index in indices]
    for start, stop in pairwise([*words, len(doc)]):
        heads[start:stop] = [start] * (stop - start)
    has_arcs = all(
        isinstance(each, DependencyTree) and None not in each.heads for each in sentences
    )
    if any(isinstance(sentence, Tree) for sentence in sentences):
        doc.spans[PHRASES] = []
    for sentence, indices in zip(sentences, positions, strict=True):
        tokens = [doc[index] for index in indices]
        if isinstance(sentence, Tree):
            _annotate_phrases(doc, tokens, sentence, notes)
            continue
        assert isinstance(sentence, DependencyTree)
        _annotate_words(tokens, sentence, notes)
        if has_arcs and (faults := sentence._faults()):
            raise faults[0]
        for index, head, label in zip(indices, sentence.heads, sentence.labels, strict=True):
            if head is not None and has_arcs:
                heads[index] = indices[head - 1] if head else index
                labels[index] = SPACY_ROOT if not head and label == UD_ROOT else label
            _dropped(
                notes, "arcs of sentences with missing heads", head is not None and not has_arcs
            )
    for index in {*range(len(doc))} - {*words}:
        if doc[index].text.isspace():
            doc[index].pos_, doc[index].tag_ = "SPACE", "_SP"
    if has_arcs:  # all at once, since spaCy would follow each change through the tree
        rows = [
            ((head - index) % 2**64, doc.vocab.strings.add(label))
            for index, (head, label) in enumerate(zip(heads, labels, strict=True))
        ]
        doc.from_array(["HEAD", "DEP"], numpy.array(rows, dtype="uint64"))
    elif not doc.has_annotation("DEP"):
        starts = {0, *(indices[0] for indices in owners[1:])}
        marks = [1 if index in starts else 2**64 - 1 for index in range(len(doc))]
        doc.from_array(["SENT_START"], numpy.array(marks, dtype="uint64"))
