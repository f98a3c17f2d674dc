"""Show the model a normalized form of a word, and afterwards put the written form back."""

from treeconv.parsers.features.word_forms cimport normalized_form, needs_normalizing
from treeconv.trees.dependencies cimport Row
from treeconv.trees.text cimport Text, to_str, view

WRITTEN = "written"  # in `_meta`, while the words are those that the model reads


def normalize_forms(DependencyTree sentence not None):
    """Normalize the words and lemmas in place for the features, until
    `restore_spelling` is called.
    """
    cdef Row* row
    cdef size_t i
    for i in range(sentence._rows.size()):
        row = &sentence._rows[i]
        if needs_normalizing(row.form):
            read_as(sentence, i, FORM, normalized_form(to_str(row.form)))
        if needs_normalizing(row.lemma):
            read_as(sentence, i, LEMMA, normalized_form(to_str(row.lemma)))
    return sentence


cdef int read_as(DependencyTree sentence, int word, int column, str text) except -1:
    """Replace a word's form or lemma by `text`, and remember the written one."""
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
