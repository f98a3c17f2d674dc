"""Copy the lemmas, tags and features that the two schemes share, in place of predicted ones.

A tagger or a lemmatizer that has seen a few hundred sentences would spoil what the source has
right.
"""

cimport cython
from libcpp.vector cimport vector

from treeconv.parsers.core.hashing cimport KeyMap, text_key
from treeconv.parsers.core.source_tree cimport SourceTree
from treeconv.trees.dependencies cimport DependencyTree, Row
from treeconv.trees.text cimport Text, to_str, view

COLUMNS = ("LEMMA", "UPOS", "XPOS", "FEATS")
cdef enum:
    LEMMA
    UPOS
    XPOS
    FEATS


cdef struct SharedColumn:
    int source
    int target
    KeyMap changed


cdef inline Text* cell_of(const Row* row, int column) noexcept:
    return <Text*>(
        &row.lemma if column == LEMMA else &row.upos if column == UPOS
        else &row.xpos if column == XPOS else &row.feats
    )


cdef bint is_filled(DependencyTree sentence, int column) noexcept:
    """Return whether any word has a value in the column, so that `_` is a value too."""
    cdef size_t i
    for i in range(sentence._rows.size()):
        if not cell_of(&sentence._rows[i], column).equals("_"):
            return True
    return False


def aligned_values(DependencyTree target not None, str source_column, str target_column):
    """Return the values of the two columns for each word that source and target share."""
    cdef SourceTree source = target._source_tree
    cdef int ours = COLUMNS.index(target_column), theirs = COLUMNS.index(source_column)
    cdef size_t i
    if not (is_filled(source.columns, theirs) and is_filled(target, ours)):
        return []
    return [
        (to_str(cell_of(&source.columns._rows[source.targets[i + 1].source - 1], theirs)[0]),
         to_str(cell_of(&target._rows.at(i), ours)[0]))
        for i in range(source.targets.size() - 1) if not source.targets[i + 1].part
    ]


@cython.final
cdef class ColumnCopier:
    """Copies the columns that a model's SharedColumnSpecs name."""

    cdef vector[SharedColumn] columns

    def __init__(self, specs):
        self.columns.resize(len(specs))
        for i, spec in enumerate(specs):
            self.columns[i].source = COLUMNS.index(spec.source)
            self.columns[i].target = COLUMNS.index(spec.target)
            for value in spec.changed:
                self.columns[i].changed.set(text_key(view(value)), 1)

    def copy_into(self, DependencyTree parse not None):
        """Give the words of a parse the values of their source words, in place, and return it."""
        cdef SourceTree source = parse._source_tree
        cdef const SharedColumn* column
        cdef size_t i, word
        cdef Text value
        if source is None or source.targets.size() != parse._rows.size() + 1:
            return parse
        for i in range(self.columns.size()):
            column = &self.columns[i]
            if not is_filled(source.columns, column.source):
                continue
            for word in range(parse._rows.size()):
                if source.targets[word + 1].part:
                    continue
                value = cell_of(
                    &source.columns._rows[source.targets[word + 1].source - 1], column.source
                )[0]
                if column.target != FEATS and value.equals("_"):
                    continue
                if not column.changed.get(text_key(value)):
                    cell_of(&parse._rows[word], column.target)[0] = parse._pool.keep(value)
        return parse
