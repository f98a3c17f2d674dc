"""Let the model read a word otherwise than it is written, and put the written one back."""

from treeconv.parsers.features.word_forms cimport composed, may_compose
from treeconv.trees.dependencies cimport Row
from treeconv.trees.text cimport Text, to_str, view

WRITTEN = "written"  # in `_meta`, while the words are those that the model reads


def compose(DependencyTree sentence not None):
    """Give the words and lemmas the forms that features read, until `restore_spelling`."""
    cdef Row* row
    cdef size_t i
    for i in range(sentence._rows.size()):
        row = &sentence._rows[i]
        if may_compose(row.form):
            read_as(sentence, i, FORM, composed(to_str(row.form)))
        if may_compose(row.lemma):
            read_as(sentence, i, LEMMA, composed(to_str(row.lemma)))
    return sentence


cdef int read_as(DependencyTree sentence, int word, int column, str text) except -1:
    cdef Text* cell = cell_of(sentence, word, column)
    if cell.same(view(text)):
        return 0
    if WRITTEN not in sentence._meta:
        sentence._meta = sentence._meta | {WRITTEN: {}}
    sentence._meta[WRITTEN].setdefault((word, column), to_str(cell[0]))
    cell[0] = sentence._pool.keep(view(text))


def restore_spelling(DependencyTree sentence not None):
    if WRITTEN in sentence._meta:
        sentence._meta = dict(sentence._meta)
        for (word, column), text in sentence._meta.pop(WRITTEN).items():
            cell_of(sentence, word, column)[0] = sentence._pool.keep(view(text))
    return sentence


cdef inline Text* cell_of(DependencyTree sentence, int word, int column) noexcept:
    return &sentence._rows[word].lemma if column == LEMMA else &sentence._rows[word].form
