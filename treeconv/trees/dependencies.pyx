"""Dependency trees, with every line and column of their CoNLL-U source."""

cimport cython

from treeconv.trees.copies cimport guarded
from treeconv.trees.escapes cimport STRAY_SPACES, spell
from treeconv.trees.growing cimport copy_to, fill
from treeconv.trees.text cimport Buffer, otherwise, to_str, unless, view

from treeconv.errors import TreeconvError
from treeconv.notes import counted

cdef Row BLANK
BLANK.lemma = BLANK.upos = BLANK.xpos = BLANK.feats = Text("_")
BLANK.label = BLANK.deps = BLANK.misc = Text("_")
BLANK.head = -1
ONE_WORD = "set nodes[i].%s"


cdef object editing():
    from treeconv.trees import word_editing

    return word_editing


@cython.final
@cython.trashcan(True)  # a copy holds its original, and such a chain may be long
cdef class DependencyTree(Sentence):
    """Words with heads and labels. Heads count words from 1; 0 is the root, None unknown."""

    def __init__(self, words=(), tags=None, heads=None, labels=None):
        cdef Buffer out
        cdef Row* row
        if isinstance(words, str):
            raise TreeconvError("give the words as a list, or CoNLL-U to DependencyTree.fromstring")
        words = list(words)
        self.check_size(len(words), 0)
        for name, column in (("tags", tags), ("heads", heads), ("labels", labels)):
            if column is not None and len(column) != len(words):
                found = counted(len(column), name[:-1])
                raise TreeconvError(f"{counted(len(words), 'word')} but {found}")
        for i, word in enumerate(words):
            row = self.add(cell(self, &out, word))
            if tags is not None and tags[i]:
                row.xpos = cell(self, &out, tags[i])
            if labels is not None and labels[i]:
                row.label = cell(self, &out, labels[i])
            if heads is not None and heads[i] is not None:
                if not 0 <= heads[i] <= len(words):
                    raise TreeconvError(f"head {heads[i]} is outside the sentence")
                row.head = heads[i]

    @staticmethod
    def fromstring(text, *, format=None):
        """The one sentence in `text`, in a CoNLL format. Spaces may stand for the tabs."""
        from treeconv.formats.strings import sentence_in

        return sentence_in(text, format, DependencyTree)

    cdef Row* add(self, Text form) except NULL:
        self._rows.push_back(BLANK)
        self._rows.back().form = form
        return &self._rows.back()

    cpdef DependencyTree copy(self):
        """An equal tree, which can be edited apart from this one."""
        cdef DependencyTree tree = DependencyTree.__new__(DependencyTree)
        tree.derive_from(self)
        tree._meta = self._meta
        copy_to(tree._rows, self._rows)
        tree._after = self._after
        return tree

    cdef Text header(self) noexcept:
        return self._rows[0].before if self._rows.size() else self._after

    cdef int add_comment(self, Text line) except -1:
        """Put a line below the other comments."""
        cdef Text* header = &self._rows[0].before if self._rows.size() else &self._after
        cdef Text rest = header[0]
        cdef Buffer out
        while rest.starts("#"):
            rest.take(c'\n')
        out.put(header.head(header.size - rest.size))
        out.put(line)
        out.byte(c'\n')
        out.put(rest)
        header[0] = self._pool.keep(out.text())

    cdef int line_of(self, int word) noexcept:
        cdef int line = self.line + word, i
        cdef Text lines
        for i in range(word + 1):
            lines = self._rows[i].before
            while lines.size:
                lines.take(c'\n')
                line += 1
        return line if self.line else 0

    def __len__(self):
        return self._rows.size()

    def __repr__(self):
        return f"<DependencyTree {' '.join(self.words)!r}>"

    def __str__(self):
        from treeconv.formats.conll import sentence_block

        return sentence_block(self)

    @property
    def words(self):
        return guarded([to_str(row.form) for row in self._rows], ONE_WORD % "form")

    @property
    def tags(self):
        """XPOS, or UPOS where that is missing."""
        found = [
            to_str(unless(row.upos if row.xpos.equals("_") else row.xpos, "_"))
            for row in self._rows
        ]
        return guarded(found, ONE_WORD % "xpos")

    @property
    def heads(self):
        found = [row.head if row.head >= 0 else None for row in self._rows]
        return guarded(found, "set nodes[i].head, or assign all the heads")

    @heads.setter
    def heads(self, heads):
        editing().set_heads(self, heads)

    @property
    def labels(self):
        found = [to_str(row.label) for row in self._rows]
        return guarded(found, "set nodes[i].label, or assign all the labels")

    @labels.setter
    def labels(self, labels):
        editing().set_labels(self, labels)

    @property
    def nodes(self):
        """The words, as objects that can be read and changed."""
        from treeconv.trees.words import word_views

        return word_views(self, range(1, self._rows.size() + 1))

    @property
    def root(self):
        """The first word whose head is 0, or None."""
        from treeconv.trees.words import word_view

        roots = self._dependents(0)
        return word_view(self, roots[0]) if roots else None

    def walk(self):
        """Every word before its dependents. The loop may edit the sentence."""
        from treeconv.trees.words import word_views

        tops = [word for word in self.nodes if word.head is None]
        numbers = [number for top in tops for number in editing().beneath(self, top.number)]
        numbers += sorted({*range(1, len(self) + 1)} - {*numbers})  # on or beneath a cycle
        return (word for word in word_views(self, numbers) if not word.is_removed)

    @property
    def comments(self):
        found = [line for line in to_str(self.header()).split("\n") if line.startswith("#")]
        return guarded(found, "assign all the comments")

    @comments.setter
    def comments(self, comments):
        self._id = editing().set_comments(self, comments)

    @property
    def rows(self):
        """The ten CoNLL-U columns of each word."""
        found = [
            (str(i + 1), to_str(self._rows[i].form), to_str(self._rows[i].lemma),
             to_str(self._rows[i].upos), to_str(self._rows[i].xpos), to_str(self._rows[i].feats),
             str(self._rows[i].head) if self._rows[i].head >= 0 else "_",
             to_str(self._rows[i].label), to_str(self._rows[i].deps), to_str(self._rows[i].misc))
            for i in range(<int>self._rows.size())
        ]
        return guarded(found, ONE_WORD % "form, or any other field")

    # For word_editing.py. Words count from 1; their lines above from 0, with the last ones below.

    cdef Text* cell_at(self, int number, str column) except NULL:
        cdef Row* row = &self._rows.at(number - 1)
        return (
            &row.form if column == "form" else &row.lemma if column == "lemma"
            else &row.upos if column == "upos" else &row.xpos if column == "xpos"
            else &row.feats if column == "feats" else &row.label if column == "label"
            else &row.deps if column == "deps" else &row.misc
        )

    cdef Text* lines_at(self, int word) except NULL:
        return &self._after if word == <int>self._rows.size() else &self._rows.at(word).before

    def _cell(self, int number, str column):
        return to_str(self.cell_at(number, column)[0])

    def _set_cell(self, int number, str column, str value):
        self.cell_at(number, column)[0] = self._pool.keep(view(value))

    def _lines(self, int word):
        return to_str(self.lines_at(word)[0])

    def _set_lines(self, int word, str lines):
        self.lines_at(word)[0] = self._pool.keep(view(lines))

    def _head(self, int number):
        return self._rows.at(number - 1).head

    def _set_head(self, int number, int head):
        self._rows.at(number - 1).head = head

    def _dependents(self, int head):
        return [i + 1 for i in range(<int>self._rows.size()) if self._rows[i].head == head]

    def _keep_words(self, list stays):
        cdef vector[Row] rows
        serials = self._serials or range(1, self._rows.size() + 1)
        for i in range(<int>self._rows.size()):
            if stays[i]:
                rows.push_back(self._rows[i])
        self._serials = [serial for serial, own in zip(serials, stays) if own]
        self._rows.swap(rows)
        self._keep_offsets(stays)

    def _rename(self, id):
        editing().rename(self, id)

    def _facts(self):
        return [to_str(row.before) for row in self._rows], self.rows, to_str(self._after)

    def _with_arcs(self, heads, labels):
        cdef DependencyTree tree = self.copy()
        for i in range(len(self)):
            tree._rows[i].head = heads[i]
            tree._rows[i].label = otherwise(tree._pool.keep(view(labels[i])), "_")
        return tree

    def _with_comment(self, str line):
        cdef DependencyTree tree = self.copy()
        tree.add_comment(view(line))
        return tree

    def _faults(self):
        """An error for each reason why the heads form no tree."""
        cdef vector[int] heads = [0], seen
        cdef int count = self._rows.size(), i, head
        found = []
        for i in range(count):
            head = self._rows[i].head
            if not 0 <= head <= count:
                cause = "no HEAD" if head < 0 else f"the HEAD {head}, outside the sentence"
                found.append(self._error(f"word {i + 1} has {cause}", self.line_of(i)))
            heads.push_back(head if 0 <= head <= count else 0)
        seen.resize(count + 1)
        for i in range(1, count + 1):
            head = find_cycle(heads, seen, i)
            if head:
                found.append(self._error(f"word {head} is in a cycle", self.line_of(head - 1)))
        return found

    def _crossing(self):
        """How many arcs are not projective."""
        cdef vector[int] heads = [0]
        cdef vector[char] crossing
        for row in self._rows:
            heads.push_back(row.head)
        mark_crossing(heads, crossing)
        return sum([crossing[i] for i in range(crossing.size())])


cdef Text cell(Sentence owner, Buffer* out, str value) except *:
    out.clear()
    spell(out, view(value), STRAY_SPACES)
    return owner._pool.keep(out.text())


cdef int find_cycle(vector[int]& heads, vector[int]& seen, int start) noexcept nogil:
    """A word on a cycle above `start` that no earlier call has met, or 0.

    `seen` begins as zeros and is shared by the calls for one sentence.
    """
    cdef int at = start
    while at and not seen[at]:
        seen[at] = start
        at = heads[at]
    return at if at and seen[at] == start else 0


cdef int mark_crossing(const vector[int]& heads, vector[char]& crossing) except -1 nogil:
    """Mark the words whose arc spans a word that its head does not dominate.

    Words on a cycle, or without a head, count as crossing nothing.
    """
    cdef int count = heads.size(), i, at, head, clock = 0
    cdef vector[int] store = vector[int](4 * count, 0)
    cdef int* child = store.data()
    cdef int* sibling = child + count
    cdef int* enter = sibling + count
    cdef int* leave = enter + count
    fill(crossing, count, False)
    for i in range(1, count):
        if 0 <= heads[i] < count:
            sibling[i] = child[heads[i]]
            child[heads[i]] = i
    at = child[0]
    while at:
        if not enter[at]:
            clock += 1
            enter[at] = clock
            if child[at]:
                at = child[at]
                continue
        leave[at] = clock
        at = sibling[at] if sibling[at] else heads[at]
    for i in range(1, count):
        head = heads[i]
        if enter[i] and head:
            for at in range(min(i, head) + 1, max(i, head)):
                if not enter[head] <= enter[at] <= leave[head]:
                    crossing[i] = True
                    break
