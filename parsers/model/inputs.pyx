"""Prepare the sentences that a parser fills in: copy the input, and remove what it must not see."""

import re

from treeconv.trees.dependencies cimport DependencyTree, Row
from treeconv.trees.text cimport Text, to_str, view

from treeconv.encoding.codec import words_of
from treeconv.trees.escapes import spelled

EMPTY_NODE = re.compile(r"^\d+\.\d+\t.*\n", re.MULTILINE)
PRIMARY_HEAD_FIELD = re.compile(r"^PrimaryHead=[^|]*\|?|\|PrimaryHead=[^|]*")
ANNOTATIONS = ("LEMMA", "UPOS", "XPOS", "FEATS", "DEPS")


def copy_for_parsing(sentence):
    """Return a copy of the words and their columns, for `Pipeline.parse` to fill in."""
    cdef DependencyTree words
    if isinstance(sentence, DependencyTree):
        words = (<DependencyTree>sentence).copy()
        if "rows" in words._meta:  # for the writer of further columns
            words._meta = words._meta | {"parsed": ""}
    else:
        words = words_of(sentence)
        if sentence.id:
            words = words._with_comment(f"# sent_id = {spelled(sentence.id)}")
    if words._provenance is not None and words._provenance.file_format is not None:
        words._provenance = words._provenance._replace(rank=None, confidence=None)
    return words


cdef int drop_empty_nodes(DependencyTree sentence, Text* lines) except -1:
    if lines.find(c'\t') == lines.size:
        return 0
    rest, dropped = EMPTY_NODE.subn("", to_str(lines[0]))
    if dropped:
        lines[0] = sentence._pool.keep(view(rest))
    return dropped


def forget_annotation(DependencyTree sentence not None, bint keep_morphology):
    """Clear the columns in ANNOTATIONS, and remove the empty nodes. Return how many those were."""
    cdef Row* row
    cdef size_t i
    cdef int dropped = drop_empty_nodes(sentence, &sentence._after)
    cdef bint older = sentence._traits.has_projective_columns
    for i in range(sentence._rows.size()):
        row = &sentence._rows[i]
        row.upos = row.xpos = row.deps = Text("_")
        if not keep_morphology:
            row.lemma = row.feats = Text("_")
        if older:  # PDEPREL
            row.misc = Text("_")
        dropped += drop_empty_nodes(sentence, &row.before)
    if dropped and "rows" in sentence._meta:
        from treeconv.formats.conll.columns import without_empty_nodes

        sentence._meta = sentence._meta | {"rows": without_empty_nodes(sentence)}
    return dropped


def forget_graph(DependencyTree sentence not None):
    """Remove the empty nodes and DEPS, which a parser's tree replaces. Return how many of each.

    Of the arcs, only the secondary ones are counted.
    """
    cdef Row* row
    cdef size_t i
    cdef int empty_nodes = drop_empty_nodes(sentence, &sentence._after), arcs = 0
    for i in range(sentence._rows.size()):
        row = &sentence._rows[i]
        empty_nodes += drop_empty_nodes(sentence, &row.before)
        arcs += row.deps.count(c'|')
        if not row.deps.equals("_"):
            row.deps, misc = Text("_"), PRIMARY_HEAD_FIELD.sub("", to_str(row.misc)) or "_"
            row.misc = sentence._pool.keep(view(misc))
    return empty_nodes, arcs


def annotated(DependencyTree sentence not None):
    """Return a bit for each of ANNOTATIONS that any word has."""
    cdef Row* row
    cdef size_t i
    cdef int found = 0
    for i in range(sentence._rows.size()):
        row = &sentence._rows[i]
        found |= (not row.lemma.equals("_")) | (not row.upos.equals("_")) << 1
        found |= (not row.xpos.equals("_")) << 2 | (not row.feats.equals("_")) << 3
        found |= (not row.deps.equals("_")) << 4
    return found


def keep_annotations(DependencyTree sentence not None, int kept):
    """Clear those of ANNOTATIONS whose bits are not set in `kept`, and return the sentence."""
    cdef Row* row
    cdef size_t i
    for i in range(sentence._rows.size()):
        row = &sentence._rows[i]
        row.lemma = row.lemma if kept & 1 else Text("_")
        row.upos = row.upos if kept & 2 else Text("_")
        row.xpos = row.xpos if kept & 4 else Text("_")
        row.feats = row.feats if kept & 8 else Text("_")
        row.deps = row.deps if kept & 16 else Text("_")
    return sentence
