"""Dependency trees, with every line and column of their CoNLL-U source."""

from operator import index

cimport cython
from libcpp.utility cimport pair

from treeconv.trees.collector cimport pause_collector, resume_collector
from treeconv.trees.escapes cimport STRAY_SPACES, escape
from treeconv.trees.growing cimport copy_to, fill
from treeconv.trees.sentence cimport edits
from treeconv.trees.text cimport Buffer, otherwise, to_str, unless, view

from treeconv.errors import TreeconvError, UsageError
from treeconv.notes import counted
from treeconv.trees.escapes import checked_text

cdef Row BLANK
BLANK.lemma = BLANK.upos = BLANK.xpos = BLANK.feats = Text("_")
BLANK.label = BLANK.deps = BLANK.misc = Text("_")
BLANK.head = -1


@cython.final
@cython.trashcan(True)  # a copy holds its original, and such a chain may be long
cdef class DependencyTree(Sentence):
    """A dependency tree: words with heads and labels, and all other columns of CoNLL-U.

    `DependencyTree(words, tags, heads, labels)` makes one from lists, of which only the first is
    needed. `heads`, `labels` and `comments` can be assigned. They are copies, as all such lists
    are: changing an item does not change the sentence.

    Example:
        >>> sentence = treeconv.DependencyTree(["Dogs", "bark"], heads=[2, 0])
        >>> sentence.root.form
        'bark'
    """

    def __init__(self, words=(), tags=None, heads=None, labels=None):
        cdef Buffer out
        cdef Row* row
        words, tags, heads, labels = checked_columns(words, tags, heads, labels)
        self.check_size(len(words), 0)
        if self._rows.size() or self._origin is not None:
            raise UsageError("this sentence has its words already; make a new DependencyTree")
        for i in range(len(words)):
            row = self.add(cell(self, &out, words[i]))
            if tags[i]:
                row.xpos = cell(self, &out, tags[i])
            if labels[i]:
                row.label = cell(self, &out, labels[i])
            row.head = heads[i]

    @staticmethod
    def fromstring(text, *, format=None):
        """Return the one sentence in `text`, which is in a CoNLL format. Spaces may stand for tabs.

        `format` names the format, which is otherwise detected. InputError is raised unless the text
        holds exactly one sentence.
        """
        from treeconv.formats.io.strings import sentence_in

        return sentence_in(text, format, DependencyTree)

    cdef Row* add(self, Text form) except NULL:
        self._rows.push_back(BLANK)
        self._rows.back().form = form
        return &self._rows.back()

    cpdef DependencyTree copy(self):
        """Return an equal tree, which can be edited apart from this one."""
        cdef DependencyTree tree = DependencyTree.__new__(DependencyTree)
        self._renew_text()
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

    cpdef list _word_lines(self):
        """Return the line of each word in its file; zeros if the sentence is from no file."""
        cdef long line = self.line
        if not self._traits.has_line_for_each_word:
            return [self.line] * self._rows.size()
        found = []
        for row in self._rows:
            line += row.before.count(c'\n')
            found.append(line if self.line else 0)
            line += 1
        return found

    def __len__(self):
        return self._rows.size()

    def __repr__(self):
        return f"<DependencyTree {' '.join(self.words)!r}>"

    def __str__(self):
        from treeconv.formats.conll.rows import sentence_block

        self._renew_text()
        return sentence_block(self)

    @property
    def words(self):
        """The form of each word."""
        return [to_str(row.form) for row in self._rows]

    @property
    def tags(self):
        """The tag of each word: its XPOS, or its UPOS where that is missing."""
        return [
            to_str(unless(row.upos if row.xpos.equals("_") else row.xpos, "_"))
            for row in self._rows
        ]

    @property
    def heads(self):
        """The head of each word: a word's ID, 0 for the root, or None if it is unknown."""
        return [row.head if row.head >= 0 else None for row in self._rows]

    @heads.setter
    def heads(self, heads):
        edits("word_editing").set_heads(self, heads)

    @property
    def labels(self):
        """The dependency relation (DEPREL) of each word."""
        return [to_str(row.label) for row in self._rows]

    @labels.setter
    def labels(self, labels):
        edits("word_editing").set_labels(self, labels)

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
        """Yield every word before its dependents. The loop may edit the sentence."""
        from treeconv.trees.words import word_views

        tops = [word for word in self.nodes if word.head is None]
        beneath = edits("word_editing").beneath
        numbers = [number for top in tops for number in beneath(self, top.number)]
        numbers += sorted({*range(1, len(self) + 1)} - {*numbers})  # on or beneath a cycle
        return (word for word in word_views(self, numbers) if not word.is_removed)

    @property
    def comments(self):
        """The comment lines above the sentence, each with its `#`."""
        return [line for line in self._lines(0).split("\n") if line.startswith("#")]

    @comments.setter
    def comments(self, comments):
        self._id = edits("word_editing").set_comments(self, comments)

    @property
    def multiword_tokens(self):
        """A pair (form, words) for each multiword token."""
        return edits("tokens").multiword_tokens(self)

    def add_multiword_token(self, form, words):
        """Make two or more neighbouring `words` one token, which `# text` spells as `form`."""
        edits("tokens").add_multiword_token(self, form, words)

    def remove_multiword_token(self, word):
        """Make each word of the multiword token that holds `word` a token of its own."""
        edits("tokens").remove_multiword_token(self, word)

    def insert_empty_node(self, after, form, head, label):
        """Add an empty node to the enhanced graph, and return its ID, such as "3.1".

        It follows the word `after`, or begins the sentence if that is None. `head` and `label` give
        its enhanced arc, as in `Word.add_secondary`.
        """
        return edits("enhanced_editing").insert_empty_node(self, after, form, head, label)

    def remove_empty_node(self, id, *, notes=None):
        """Remove the empty node with this ID. `notes` receives the counts of what went with it."""
        edits("enhanced_editing").remove_empty_node(self, id, notes)

    def reorder(self, order):
        """Put the words in a new order, which lists all `nodes` or their positions from 0.

        All arcs stay. SentenceError is raised if a multiword token or a mention would be torn.
        """
        edits("word_insertion").reorder(self, order)

    def split(self, position, *, notes=None):
        """Return two new sentences, of which the second begins with the word at this position.

        The highest word of each becomes its root, and the head of the words whose heads are in the
        other one. The second sentence's id ends in "-2". `notes` receives the counts of such arcs.
        """
        return edits("sentence_boundaries").split(self, position, notes)

    def join(self, other, label="parataxis", *, notes=None):
        """Return a new sentence with this one's id and comments, and the words of both.

        The other's root depends on this one's with `label`. `notes` counts the dropped comments.
        """
        return edits("sentence_boundaries").join(self, other, label, notes)

    @property
    def rows(self):
        """The ten CoNLL-U columns of each word."""
        cdef bint was_running = pause_collector()
        try:
            return [columns_of(i + 1, &self._rows[i]) for i in range(<int>self._rows.size())]
        finally:
            resume_collector(was_running)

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
        cdef Text text = self._pool.keep(view(value))
        self.cell_at(number, column)[0] = text

    def _lines(self, int word):
        self._renew_text()
        return to_str(self.lines_at(word)[0])

    def _set_lines(self, int word, str lines):
        cdef Text text = self._pool.keep(view(lines))
        self.lines_at(word)[0] = text

    cpdef _renew_text(self):
        """Bring `# text` up to date. That waits until it is read, so that each edit is quick."""
        if self._pending_text is not None:
            edits("word_editing").renew_text(self)

    def _head(self, int number):
        return self._rows.at(number - 1).head

    def _set_head(self, int number, int head):
        self._rows.at(number - 1).head = head
        self._dependents_by_head = None

    def _dependents(self, int head):
        """Return the IDs of a word's dependents. All are listed at once, until a head changes."""
        by_head = self._dependents_by_head
        if by_head is None:
            by_head = {}
            for number, its_head in enumerate(self.heads, 1):
                by_head.setdefault(its_head, []).append(number)
            self._dependents_by_head = by_head
        return list(by_head.get(head, ()))

    def _keep_words(self, list numbers):
        """Keep the rows of the words with these IDs, in this order. A 0 adds a blank row."""
        cdef vector[Row] rows
        cdef int number
        self.check_size(len(numbers), 0)
        if self._serials is None:
            self._last_serial = self._rows.size()
        old_serials, serials = self._serials or range(1, self._rows.size() + 1), []
        for number in numbers:
            self._last_serial += not number
            serials.append(old_serials[number - 1] if number else self._last_serial)
        by_serial = {serial: number for number, serial in enumerate(serials, 1)}
        for number in numbers:
            rows.push_back(self._rows.at(number - 1) if number else BLANK)
        self._rows.swap(rows)
        self._serials, self._numbers_by_serial, self._dependents_by_head = serials, by_serial, None
        if 0 in numbers or numbers != sorted(numbers):
            self._offsets = None
        self._keep_offsets([number - 1 for number in numbers])

    def _offsets_in_columns(self):
        return edits("token_ranges").token_ranges(self)

    def _rename(self, id):
        edits("word_editing").rename(self, id)

    def _contents(self):
        """Return all that the sentence says, for comparing it with another."""
        self._renew_text()
        return [to_str(row.before) for row in self._rows], self.rows, to_str(self._after)

    def _with_arcs(self, heads, labels):
        cdef DependencyTree tree = self.copy()
        for i in range(len(tree)):
            tree._rows[i].head = heads[i]
            tree._rows[i].label = otherwise(tree._pool.keep(view(labels[i])), "_")
        return tree

    def _with_comment(self, str line):
        cdef DependencyTree tree = self.copy()
        tree.add_comment(view(line))
        return tree

    def _faults(self, bint allows_unknown=False):
        """Return an error for each reason why the heads form no tree, or no part of one."""
        cdef vector[int] heads = [0], seen
        cdef int count = self._rows.size(), i, head
        cdef vector[pair[int, int]] outside  # a word's position, and its head
        cdef vector[int] on_cycles
        for i in range(count):
            head = self._rows[i].head
            if head > count or (head < 0 and not allows_unknown):
                outside.push_back(pair[int, int](i, head))
            heads.push_back(head if 0 <= head <= count else 0)
        seen.resize(count + 1)
        for i in range(1, count + 1):
            if head := find_cycle(heads, seen, i):
                on_cycles.push_back(head)
        if outside.empty() and on_cycles.empty():
            return []
        lines, found = self._word_lines(), []
        for i, head in list(outside):
            cause = "no HEAD" if head < 0 else f"the HEAD {head}, outside the sentence"
            found.append(self._error(f"word {i + 1} has {cause}", lines[i]))
        for head in on_cycles:
            found.append(self._error(f"word {head} is in a cycle", lines[head - 1]))
        return found

    def _nonprojective_arcs(self):
        """Return how many arcs are not projective."""
        cdef vector[int] heads = [0]
        cdef vector[char] crossing
        for row in self._rows:
            heads.push_back(row.head)
        mark_crossing(heads, crossing)
        return sum([crossing[i] for i in range(crossing.size())])


cdef tuple columns_of(int number, const Row* row):
    return (
        str(number), to_str(row.form), to_str(row.lemma), to_str(row.upos), to_str(row.xpos),
        to_str(row.feats), str(row.head) if row.head >= 0 else "_", to_str(row.label),
        to_str(row.deps), to_str(row.misc),
    )


cdef tuple checked_columns(words, tags, heads, labels):
    """Return the constructor's arguments as lists of plain strings and numbers, -1 for no head."""
    if isinstance(words, str):
        raise TreeconvError("give the words as a list, or CoNLL-U to DependencyTree.fromstring")
    columns = {}
    for name, column in (("word", words), ("tag", tags), ("head", heads), ("label", labels)):
        if column is None and name != "word":
            column = [None] * len(columns["word"])
        try:
            column = columns[name] = list(column)
        except TypeError:
            raise UsageError(f"give the {name}s as a list, not {type(column).__name__}") from None
        count = len(columns["word"])
        if len(column) != count:
            raise TreeconvError(f"{counted(count, 'word')} but {counted(len(column), name)}")
        for i, value in enumerate(column):
            if name != "head":
                column[i] = checked_text(value, name) if value else ""
            elif value is None:
                column[i] = -1
            elif not hasattr(value, "__index__"):
                raise UsageError(f"a head must be a number or None, not {type(value).__name__}")
            elif not 0 <= (head := index(value)) <= count:
                raise TreeconvError(f"head {value} is outside the sentence")
            else:
                column[i] = head
    return tuple(columns.values())


cdef Text cell(Sentence owner, Buffer* out, str value) except *:
    out.clear()
    escape(out, view(value), STRAY_SPACES)
    return owner._pool.keep(out.text())


cdef int find_cycle(vector[int]& heads, vector[int]& seen, int start) noexcept nogil:
    """Return a word on a cycle above `start` that no earlier call has met, or 0.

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
